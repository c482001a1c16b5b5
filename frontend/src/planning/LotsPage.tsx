import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { choiceFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { pumpModels } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import words from "./lot-words";
import { LotDialog } from "./LotDialog";
import { DECISIONS, useLotColumns } from "./lots";

export default function LotsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const decisions = (Object.keys(DECISIONS) as (keyof typeof DECISIONS)[]).map((value) => ({
    value,
    label: t(`decision.${value}`),
  }));
  return (
    <ListPage
      title={t("lots")}
      actions={<AddButton roles={["manager"]} label={t("new")} dialog={(close) => <LotDialog onClose={close} />} />}
      queryKey="lots"
      load={(query) => call(api.GET("/api/v1/lots", { params: { query } }))}
      searchHint={t("search")}
      defaultSort="-number"
      filters={[choiceFilter("decision", t("decision"), decisions), pickerFilter("model_id", c("model"), pumpModels())]}
      link={({ id }) => `/lots/${id}`}
      columns={Object.values(useLotColumns())}
      empty={<Empty title={t("none")} hint={t("none.hint")} />}
    />
  );
}
