import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { CustomerDialog } from "./CustomerDialog";
import words from "./words";

export default function CustomersPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return (
    <ListPage
      title={t("customers")}
      actions={
        <AddButton
          roles={["manager"]}
          label={t("customer.new")}
          dialog={(close) => <CustomerDialog onClose={close} />}
        />
      }
      queryKey="customers"
      load={(query) => call(api.GET("/api/v1/customers", { params: { query } }))}
      searchHint={t("customers.search")}
      defaultSort="name"
      link={({ id }) => `/customers/${id}`}
      columns={[
        { label: c("name"), sort: "name", render: (customer) => customer.name },
        { label: t("contact"), render: (customer) => customer.contact },
        { label: t("address"), secondary: true, render: (customer) => customer.address },
        { label: t("added"), sort: "created_at", nowrap: true, render: (customer) => dates.date(customer.created_at) },
      ]}
      empty={<Empty title={t("customers.none")} hint={t("customers.none.hint")} />}
    />
  );
}
