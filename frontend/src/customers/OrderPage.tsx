import { History } from "../audit/History";
import { useWords } from "../i18n";
import { PumpsPanel } from "../pumps/PumpsPanel";
import { OrderBookings } from "../scheduling/panels";
import { EditButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel, StaffLink } from "../shared/layout";
import { orders } from "../shared/sources";
import { Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { OrderDialog } from "./OrderDialog";
import words from "./words";

export default function OrderPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return (
    <Loaded query={useItem(orders())}>
      {(order) => (
        <Page
          title={`${c("order")} ${order.number}`}
          crumbs={[{ label: t("orders"), to: "/orders" }]}
          actions={<EditButton roles={["manager"]} dialog={(close) => <OrderDialog order={order} onClose={close} />} />}
        >
          <Panel>
            <Facts
              facts={[
                {
                  label: c("customer"),
                  value: <StaffLink to={`/customers/${order.customer.id}`}>{order.customer.label}</StaffLink>,
                },
                { label: t("reference"), value: order.reference },
                { label: t("opened"), value: dates.date(order.created_at) },
                { label: t("due"), value: dates.date(order.due_on) },
              ]}
            />
          </Panel>
          <PumpsPanel scope={{ customer_id: order.customer.id, order_id: order.id }} />
          <OrderBookings orderId={order.id} />
          <History type="orders" id={order.id} />
        </Page>
      )}
    </Loaded>
  );
}
