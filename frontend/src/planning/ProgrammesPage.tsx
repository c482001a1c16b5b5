import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { choiceFilter, ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";
import words from "./programme-words";
import { ProgrammeStatus } from "./ProgrammePage";

export default function ProgrammesPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const states = (["draft", "approved", "retired"] as const).map((value) => ({ value, label: t(`status.${value}`) }));
  return (
    <ListPage
      title={t("programmes")}
      actions={<AddButton roles={["manager"]} label={t("new")} to="/programmes/new" />}
      queryKey="programmes"
      load={(query) => call(api.GET("/api/v1/programmes", { params: { query } }))}
      searchHint={t("search")}
      defaultSort="name"
      filters={[choiceFilter("status", c("state"), states)]}
      link={({ id }) => `/programmes/${id}`}
      columns={[
        { label: c("name"), sort: "name", render: ({ name }) => name },
        { label: t("edition"), numeric: true, render: ({ edition }) => edition },
        { label: t("inspection"), render: ({ standard, inspection }) => `${inspection} · ${standard}` },
        {
          label: t("need.required"),
          numeric: true,
          secondary: true,
          render: ({ items }) => items.filter(({ need }) => need === "required").length,
        },
        { label: c("state"), render: ({ status }) => <ProgrammeStatus status={status} /> },
        { label: t("approved"), nowrap: true, secondary: true, render: ({ approved_at }) => dates.date(approved_at) },
      ]}
      empty={<Empty title={t("none")} hint={t("none.hint")} />}
    />
  );
}
