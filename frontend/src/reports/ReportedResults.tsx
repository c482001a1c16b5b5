import { Stack, Tabs, Title } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";

import { useWords } from "../i18n";
import { useProcedureName } from "../shared/catalogue";
import { useAddressState } from "../shared/ListPage";
import { Loaded } from "../shared/states";
import { Checks } from "../testing/results/Checks";
import { Details, KeyResults } from "../testing/results/Results";
import { sheetQuery } from "../testing/useWorkspace";
import { TraceContext, tracesOf } from "../traceability/Traced";
import type { Report } from "./parts";
import words from "./words";

function Evaluation({ id }: { id: number }) {
  return (
    <Loaded query={useQuery(sheetQuery(id, "standard"))}>
      {({ sheet }) => (
        <TraceContext value={tracesOf(id)}>
          <Stack gap="md">
            {sheet.results.length > 0 && <KeyResults results={sheet.results} />}
            <Checks readOnly checks={sheet.checks} />
            <Details sheet={sheet} />
          </Stack>
        </TraceContext>
      )}
    </Loaded>
  );
}

/** The evaluations that were signed, whatever has become of their tests since. */
export function ReportedResults({ report: { tests } }: { report: Report }) {
  const t = useWords(words);
  const procedureName = useProcedureName();
  const [address, update] = useAddressState();
  const shown = tests.find(({ number }) => number === address.get("test")) ?? tests[0];
  if (!shown) return null;
  return (
    <section aria-label={t("results")}>
      <Title order={2}>{t("results")}</Title>
      <Tabs value={shown.number} onChange={(test) => update({ test })}>
        <Tabs.List mb="md">
          {tests.map(({ number, procedure }) => (
            <Tabs.Tab key={number} value={number}>
              {number} · {procedureName(procedure)}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        <Tabs.Panel value={shown.number}>
          <Evaluation key={shown.id} id={shown.evaluation_id} />
        </Tabs.Panel>
      </Tabs>
    </section>
  );
}
