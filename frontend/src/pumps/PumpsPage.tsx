import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { ListPage, pickerFilter } from "../shared/ListPage";
import { STAFF, useHasRole } from "../shared/session";
import { customers, orders, pumpModels } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { usePumpColumns } from "./pumpColumns";
import { PumpDialog } from "./PumpDialog";
import words from "./words";

export default function PumpsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const staff = useHasRole()(...STAFF);
  const { serial, model, customer, order, received } = usePumpColumns();
  const staffFilters = [
    pickerFilter("customer_id", c("customer"), customers()),
    pickerFilter("model_id", c("model"), pumpModels()),
  ];
  return (
    <ListPage
      title={t("pumps")}
      actions={
        <AddButton roles={["manager"]} label={t("pump.new")} dialog={(close) => <PumpDialog onClose={close} />} />
      }
      queryKey="pumps"
      load={(query) => call(api.GET("/api/v1/pumps", { params: { query } }))}
      searchHint={t("pumps.search")}
      defaultSort="-received_on"
      filters={[...(staff ? staffFilters : []), pickerFilter("order_id", c("order"), orders())]}
      link={({ id }) => `/pumps/${id}`}
      columns={[serial, model, ...(staff ? [customer] : []), order, received]}
      empty={<Empty title={t("pumps.none")} hint={t("pumps.none.hint")} />}
    />
  );
}
