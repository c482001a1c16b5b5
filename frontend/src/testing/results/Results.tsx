import "../testing.css";

import { Button, Group, List, NativeSelect, Stack, Text, Title } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { memo, type ReactNode } from "react";

import type { Schemas } from "../../api/client";
import { ResultExport, ShownEvaluation, ShownUnits } from "../../exports/results";
import { useWords } from "../../i18n";
import { ZoneBadge } from "../../shared/badges";
import { useDates } from "../../shared/dates";
import { Facts, Panel } from "../../shared/layout";
import { Plot } from "../../shared/Plot";
import { Failed } from "../../shared/states";
import common from "../../shared/words";
import { TraceContext, Traced, tracesOf } from "../../traceability/Traced";
import traceWords from "../../traceability/words";
import { type Sheet, type SheetState, type UnitSystem, useTest } from "../useWorkspace";
import { Budgets } from "./Budgets";
import { Checks } from "./Checks";
import { ResultTable } from "./ResultTable";
import words from "./words";

const UNIT_SYSTEMS = ["standard", "si", "mkgss", "us"] as const;

// These are large, and are spared the redrawing that follows each keystroke in the grid.
const Charts = memo(function Charts({ figures }: { figures: Schemas["Figure"][] }) {
  return figures.map((figure) => (
    <Panel key={figure.id} flush title={figure.title}>
      <Plot figure={figure} label={figure.title} />
    </Panel>
  ));
});

export function KeyResults({ results }: Pick<Sheet, "results">) {
  const t = useWords(words);
  const traceText = useWords(traceWords);
  return (
    <Panel title={t("keyResults")} hint={results.some(({ trace }) => trace) && traceText("hint")}>
      <dl className="facts key-results">
        {results.map(({ label, text, zone, trace }, index) => (
          <div key={index}>
            <dt>{label}</dt>
            <dd>
              <Traced trace={trace}>{text}</Traced> <ZoneBadge zone={zone} />
            </dd>
          </div>
        ))}
      </dl>
      <ResultExport table="results" />
    </Panel>
  );
}

export const Details = memo(function Details({ sheet }: { sheet: Sheet }) {
  const t = useWords(words);
  const c = useWords(common);
  return (
    <>
      <div className="result-tables">
        {sheet.tables.map((table) => (
          <div key={table.id} style={{ flexBasis: `${Math.max(30, 8 * table.headings.length)}rem` }}>
            <ResultTable table={table}>
              <ResultExport table={table.id} />
            </ResultTable>
          </div>
        ))}
      </div>
      {sheet.budgets.length > 0 && <Budgets budgets={sheet.budgets} />}
      <Panel title={t("basis")}>
        <Stack gap="md">
          <div>
            <Title order={3}>{c("rule")}</Title>
            <Text maw={900}>{sheet.rule_text}</Text>
          </div>
          {sheet.notes.length > 0 && (
            <div>
              <Title order={3}>{c("notes")}</Title>
              <List size="sm" maw={900}>
                {sheet.notes.map((note, index) => (
                  <List.Item key={index}>{note}</List.Item>
                ))}
              </List>
            </div>
          )}
          {sheet.conditions.map(({ id, title, facts }) => (
            <div key={id}>
              <Title order={3} mb={4}>
                {title}
              </Title>
              <Facts facts={facts.map(({ label, text }) => ({ label, value: text, wide: id === "corrections" }))} />
            </div>
          ))}
        </Stack>
      </Panel>
    </>
  );
});

interface ResultsProps {
  sheet: SheetState;
  units: UnitSystem;
  setUnits: (units: UnitSystem) => void;
  verdict: ReactNode;
  /** The readings, beside which the results stand. */
  children: ReactNode;
}

export function Results({ sheet: { shown, current, query }, units, setUnits, verdict, children }: ResultsProps) {
  const t = useWords(words);
  const dates = useDates();
  const { evaluation } = useTest().workspace;
  const outdated = { "data-outdated": current ? undefined : "", inert: !current };
  const charted = Boolean(shown?.figures.length);
  const keyResults = shown && shown.sheet.results.length > 0 && (
    <div {...outdated}>
      <KeyResults results={shown.sheet.results} />
    </div>
  );
  return (
    <TraceContext value={shown ? tracesOf(shown.id, units) : null}>
      <ShownEvaluation value={shown?.id ?? null}>
        <ShownUnits value={units}>
          <div className="workbench">
            <div className="workbench-column">
              {children}
              {charted && keyResults}
              {shown && (
                <div {...outdated}>
                  <Checks checks={shown.sheet.checks} />
                </div>
              )}
            </div>
            <div className="workbench-column">
              {verdict}
              {!charted && keyResults}
              {query.error && !current && (
                <Panel>
                  <Failed error={query.error} retry={query.refetch} />
                </Panel>
              )}
              {shown && charted && (
                <Stack gap="md" className="area-charts" {...outdated}>
                  <Charts figures={shown.figures} />
                </Stack>
              )}
            </div>
            {evaluation && (
              <Group gap="xs">
                <Text size="xs" c="dimmed" mr="auto">
                  {t("evaluated", { at: dates.dateTime(evaluation.created_at), version: evaluation.software_version })}
                </Text>
                {shown && (
                  <NativeSelect
                    size="xs"
                    aria-label={t("units")}
                    value={units}
                    data={UNIT_SYSTEMS.map((value) => ({ value, label: t(`units.${value}`) }))}
                    onChange={({ currentTarget }) => setUnits(currentTarget.value as UnitSystem)}
                  />
                )}
                <Button
                  size="xs"
                  variant="default"
                  component="a"
                  download
                  href={`/api/v1/evaluations/${evaluation.id}/record`}
                  leftSection={<IconDownload size={15} />}
                >
                  {t("record")}
                </Button>
                {current && <ResultExport />}
              </Group>
            )}
            {shown && (
              <Stack gap="md" {...outdated}>
                <Details sheet={shown.sheet} />
              </Stack>
            )}
          </div>
        </ShownUnits>
      </ShownEvaluation>
    </TraceContext>
  );
}
