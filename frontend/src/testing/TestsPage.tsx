import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { VERDICTS } from "../shared/badges";
import { AddButton } from "../shared/buttons";
import { useCatalogue, useProcedureName } from "../shared/catalogue";
import { useDates } from "../shared/dates";
import { choiceFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { STAFF, useHasRole } from "../shared/session";
import { benches, customers, users } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useTestColumns } from "./summary";
import words from "./words";

const QUEUES = ["open", "mine", "returned", "to_review", "deviations", "overdue"] as const;
const STATES = ["planned", "running", "submitted", "approved", "aborted"] as const;

export default function TestsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const staff = useHasRole()(...STAFF);
  const procedures = useCatalogue().data?.procedures ?? [];
  const procedureName = useProcedureName();
  const { number, pump, procedure, bench, state, verdict } = useTestColumns();
  const verdicts = Object.keys(VERDICTS) as (keyof typeof VERDICTS)[];
  const forEveryone = [
    choiceFilter(
      "state",
      c("state"),
      STATES.map((value) => ({ value, label: c(`state.${value}`) })),
    ),
    choiceFilter(
      "verdict",
      c("verdict"),
      verdicts.map((value) => ({ value, label: c(`verdict.${value}`) })),
    ),
    choiceFilter(
      "procedure",
      c("procedure"),
      procedures.map(({ id }) => ({ value: id, label: procedureName(id) })),
    ),
  ];
  const forStaff = [
    choiceFilter(
      "queue",
      t("queue"),
      QUEUES.map((value) => ({ value, label: t(`queue.${value}`) })),
    ),
    ...forEveryone,
    pickerFilter("customer_id", c("customer"), customers()),
    pickerFilter("bench_id", c("bench"), benches()),
    pickerFilter("engineer_id", c("role.engineer"), users("engineer")),
  ];
  return (
    <ListPage
      title={t("tests")}
      actions={<AddButton roles={["manager", "engineer"]} label={t("new")} to="/tests/new" />}
      queryKey="tests"
      load={(query) => call(api.GET("/api/v1/tests", { params: { query } }))}
      searchHint={t("search")}
      defaultSort="-number"
      refetchInterval={30_000}
      link={({ id }) => `/tests/${id}`}
      filters={staff ? forStaff : forEveryone}
      columns={[
        number,
        pump,
        procedure,
        ...(staff ? [bench] : []),
        { label: t("opened"), nowrap: true, secondary: true, render: (test) => dates.date(test.created_at) },
        state,
        verdict,
      ]}
      empty={<Empty title={t("none")} hint={staff ? t("none.hint") : undefined} />}
    />
  );
}
