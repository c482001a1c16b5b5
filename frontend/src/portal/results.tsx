import { Button, Group, NativeSelect, Stack, Title } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { memo, useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import type { Report } from "../reports/parts";
import { useProcedureName } from "../shared/catalogue";
import { Panel } from "../shared/layout";
import { useAddressState } from "../shared/ListPage";
import { Plot } from "../shared/Plot";
import { Loaded } from "../shared/states";
import common from "../shared/words";
import { Checks } from "../testing/results/Checks";
import { Details, KeyResults } from "../testing/results/Results";
import { ResultTable } from "../testing/results/ResultTable";
import resultWords from "../testing/results/words";
import type { UnitSystem } from "../testing/useWorkspace";
import words from "./words";

const UNIT_SYSTEMS = ["standard", "si", "mkgss", "us"] as const;

/** One evaluation, to read. */
export const SheetView = memo(function SheetView({ shown: { sheet, figures } }: { shown: Schemas["SheetOut"] }) {
  // Only staff can follow a number to its certificates.
  const results = sheet.results.map((fact) => ({ ...fact, trace: null }));
  return (
    <Stack gap="md">
      {results.length > 0 && <KeyResults results={results} />}
      {figures.map((figure) => (
        <Panel key={figure.id} flush title={figure.title}>
          <Plot figure={figure} label={figure.title} />
        </Panel>
      ))}
      {sheet.readings.rows.length > 0 && <ResultTable table={sheet.readings} />}
      <Checks readOnly checks={sheet.checks} />
      <Details sheet={sheet} />
    </Stack>
  );
});

function Reported({ id, testId, units }: { id: number; testId: number; units: UnitSystem }) {
  const params = { path: { id, test_id: testId }, query: { units } };
  const query = useQuery({
    queryKey: ["reported", params],
    queryFn: () => call(api.GET("/api/v1/reports/{id}/results/{test_id}", { params })),
  });
  return <Loaded query={query}>{(shown) => <SheetView shown={shown} />}</Loaded>;
}

/** The curves and tables of what a report printed. A withdrawn report has none. */
export function CustomerResults({ report: { id, tests, status } }: { report: Report }) {
  const t = useWords(words);
  const c = useWords(common);
  const r = useWords(resultWords);
  const procedureName = useProcedureName();
  const [address, update] = useAddressState();
  const [units, setUnits] = useState<UnitSystem>("standard");
  const shown = tests.find(({ number }) => number === address.get("test")) ?? tests[0];
  if (!shown || status === "withdrawn") return null;
  return (
    <Stack component="section" gap="sm" aria-label={t("results")}>
      <Title order={2}>{t(status === "valid" ? "results" : "results.superseded")}</Title>
      <Group gap="xs">
        <NativeSelect
          flex="1 1 16rem"
          aria-label={c("test")}
          value={shown.number}
          data={tests.map(({ number, procedure }) => ({
            value: number,
            label: `${number} · ${procedureName(procedure)}`,
          }))}
          onChange={({ currentTarget }) => update({ test: currentTarget.value })}
        />
        <NativeSelect
          aria-label={r("units")}
          value={units}
          data={UNIT_SYSTEMS.map((value) => ({ value, label: r(`units.${value}`) }))}
          onChange={({ currentTarget }) => setUnits(currentTarget.value as UnitSystem)}
        />
        <Group gap="xs" wrap="nowrap">
          {["XLSX", "CSV"].map((format) => (
            <Button
              key={format}
              variant="default"
              component="a"
              download
              aria-label={t("export", { format })}
              href={`/api/v1/reports/${id}/results?format=${format.toLowerCase()}&units=${units}`}
              leftSection={<IconDownload size={16} />}
            >
              {format}
            </Button>
          ))}
        </Group>
      </Group>
      <Reported id={id} testId={shown.id} units={units} />
    </Stack>
  );
}
