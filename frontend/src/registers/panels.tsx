/** Past tests on other features' pages. Each panel shows only if there are some. */
import { Group } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useProcedureName } from "../shared/catalogue";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { Plot } from "../shared/Plot";
import common from "../shared/words";
import { HistoryBadge } from "./parts";
import words from "./words";

export function usePastColumns(): Column<Schemas["PastTestOut"]>[] {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const procedureName = useProcedureName();
  return [
    {
      label: c("test"),
      sort: "number",
      nowrap: true,
      render: ({ number }) => (
        <Group component="span" gap="xs" wrap="nowrap" display="inline-flex">
          {number} <HistoryBadge />
        </Group>
      ),
    },
    { label: t("testedOn"), sort: "tested_on", nowrap: true, render: (test) => dates.date(test.tested_on) },
    { label: c("pump"), render: ({ pump }) => pump.label },
    { label: c("procedure"), render: ({ procedure }) => procedureName(procedure) },
    { label: c("bench"), secondary: true, render: (test) => test.former_bench },
    { label: t("formerReport"), render: (test) => test.former_report },
    { label: t("formerVerdict"), render: ({ former_verdict: said }) => (said ? t(`former.${said}`) : "—") },
  ];
}

export function PastTestsPanel({ scope }: { scope: { pump_id: number } | { model_id: number } }) {
  const t = useWords(words);
  const columns = usePastColumns();
  const load = (limit: number, cursor?: string) =>
    call(api.GET("/api/v1/past-tests", { params: { query: { ...scope, limit, cursor } } }));
  const any = useQuery({ queryKey: ["past-tests", "any", scope], queryFn: () => load(1) });
  if (!any.data?.items.length && !any.error) return null;
  return (
    <Panel flush title={t("past")} hint={t("past.hint")}>
      <PagedList
        queryKey={["past-tests", scope]}
        load={(cursor) => load(20, cursor)}
        columns={columns}
        link={({ id }) => `/past-tests/${id}`}
        empty={null}
      />
    </Panel>
  );
}

interface CurvesProps {
  modelId: number;
  procedure?: string | null;
  pastTestId?: number;
}

export function PastCurves({ modelId, procedure, pastTestId }: CurvesProps) {
  const t = useWords(words);
  const params = { path: { id: modelId }, query: { procedure, past_test_id: pastTestId } };
  const { data } = useQuery({
    queryKey: ["past-curves", params],
    queryFn: () => call(api.GET("/api/v1/pump-models/{id}/past-curves", { params })),
  });
  return (
    data?.figure && (
      <Panel
        flush
        title={t("curves")}
        hint={t("curves.hint", { shown: data.shown, total: data.total })}
        actions={<HistoryBadge />}
      >
        <Plot figure={data.figure} label={t("curves")} height={750} />
      </Panel>
    )
  );
}
