import exportWords from "../exports/words";
import { useWords } from "../i18n";
import { VerdictBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import common from "../shared/words";
import { TestState } from "../testing/summary";
import decisionWords from "./decision-words";
import { DecisionBadge, type Impact } from "./parts";
import words from "./words";

/** The impact analysis as an export has it: one fact to a column. */
export function useImpactColumns(): Column<Impact>[] {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const c = useWords(common);
  const e = useWords(exportWords);
  return [
    { label: c("test"), render: ({ test }) => test.number },
    { label: c("procedure"), render: ({ test }) => test.title },
    { label: c("state"), render: ({ test }) => <TestState test={test} /> },
    { label: c("pump"), render: ({ test }) => test.pump.label },
    { label: c("customer"), render: ({ test }) => test.customer.label },
    { label: c("report"), render: ({ reports }) => reports.map(({ label }) => label).join(", ") },
    { label: c("verdict"), render: ({ verdict_before }) => <VerdictBadge verdict={verdict_before} /> },
    {
      label: e("verdictAfter"),
      render: ({ verdict_after }) => (verdict_after ? <VerdictBadge verdict={verdict_after} /> : t("unknown.one")),
    },
    { label: t("largestShift"), render: () => null, exact: { unit: "%", value: (impact) => impact.largest_shift } },
    { label: d("decision"), render: ({ decision }) => <DecisionBadge decision={decision} /> },
    { label: e("decidedBy"), render: ({ decided_by }) => decided_by?.label },
    { label: c("notes"), render: ({ comment }) => comment },
  ];
}
