import { api, call } from "../api/client";
import { useWords } from "../i18n";
import planning from "../planning/words";
import { AddButton } from "../shared/buttons";
import { choiceFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { STAFF, useHasRole } from "../shared/session";
import { customers } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useOrderColumns } from "./orderColumns";
import { OrderDialog } from "./OrderDialog";
import words from "./words";

export default function OrdersPage() {
  const t = useWords(words);
  const c = useWords(common);
  const staff = useHasRole()(...STAFF);
  const { number, customer, reference, opened, due, progress } = useOrderColumns();
  const p = useWords(planning);
  const states = (["open", "overdue"] as const).map((value) => ({ value, label: p(value) }));
  return (
    <ListPage
      title={t("orders")}
      actions={
        <AddButton roles={["manager"]} label={t("order.new")} dialog={(close) => <OrderDialog onClose={close} />} />
      }
      queryKey="orders"
      load={(query) => call(api.GET("/api/v1/orders", { params: { query } }))}
      searchHint={t("orders.search")}
      defaultSort="-number"
      filters={
        staff
          ? [pickerFilter("customer_id", c("customer"), customers()), choiceFilter("state", c("state"), states)]
          : []
      }
      link={({ id }) => `/orders/${id}`}
      columns={[number, ...(staff ? [customer] : []), reference, opened, due, progress]}
      empty={<Empty title={t("orders.none")} hint={t(staff ? "orders.none.hint" : "orders.none.customer")} />}
    />
  );
}
