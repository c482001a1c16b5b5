import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { choiceFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { instruments } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useNonconformityColumns } from "./NonconformityTable";
import words from "./words";

export default function NonconformitiesPage() {
  const t = useWords(words);
  const c = useWords(common);
  const states = (["open", "closed"] as const).map((value) => ({ value, label: t(`state.${value}`) }));
  return (
    <ListPage
      title={t("nonconformities")}
      subtitle={t("nonconformities.hint")}
      actions={<AddButton roles={["manager", "engineer"]} label={t("new")} to="/nonconformities/new" />}
      queryKey="nonconformities"
      load={(query) => call(api.GET("/api/v1/nonconformities", { params: { query } }))}
      searchHint={t("search")}
      defaultSort="-number"
      filters={[
        choiceFilter("state", c("state"), states),
        pickerFilter("instrument_id", c("instrument"), instruments()),
      ]}
      link={({ id }) => `/nonconformities/${id}`}
      columns={useNonconformityColumns()}
      empty={<Empty title={t("none")} hint={t("none.hint")} />}
    />
  );
}
