import { api, call, type Schemas } from "../api/client";
import exportWords from "../exports/words";
import { useWords } from "../i18n";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { choiceFilter, dateFilter, flagFilter, ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { type Test, useTestColumns } from "../testing/summary";
import { useFigureText } from "./useFigureText";
import words from "./words";

const ofTest = ({ label, nowrap, render }: Column<Test>): Column<Schemas["Approval"]> => ({
  label,
  nowrap,
  render: ({ test }) => render(test),
});

export default function ApprovalsPage() {
  const e = useWords(exportWords);
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const { days } = useFigureText();
  const { number, pump, procedure, verdict } = useTestColumns();
  const verdicts = (["pass", "fail", "no_limits"] as const).map((value) => ({ value, label: c(`verdict.${value}`) }));
  return (
    <ListPage
      title={t("approvals")}
      subtitle={t("approvals.hint")}
      crumbs={[{ label: t("today"), to: "/" }]}
      queryKey="approvals"
      load={(query) => call(api.GET("/api/v1/overview/approvals", { params: { query } }))}
      searchHint={t("search")}
      filters={[
        dateFilter("since", t("since")),
        dateFilter("until", t("until")),
        choiceFilter("verdict", c("verdict"), verdicts),
        flagFilter("first_attempts", t("firstAttempts")),
      ]}
      link={({ id }) => `/tests/${id}`}
      columns={[
        ...[number, pump, procedure].map(ofTest),
        { label: t("received"), nowrap: true, secondary: true, render: (one) => dates.date(one.received_on) },
        { label: c("state.approved"), nowrap: true, render: (one) => dates.date(one.approved_on) },
        {
          label: t("duration"),
          numeric: true,
          nowrap: true,
          render: (one) => days(one.days),
          exact: { unit: e("days"), value: (one) => one.days },
        },
        ofTest(verdict),
      ]}
      empty={<Empty title={t("approvals.none")} hint={t("approvals.none.hint")} />}
    />
  );
}
