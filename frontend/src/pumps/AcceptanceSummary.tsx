import { Stack, Table, Text, Title } from "@mantine/core";

import { useLanguage, useWords } from "../i18n";
import type { FieldView, ProcedureView } from "../shared/catalogue";
import { FieldFacts } from "../shared/fields";
import { showNumber } from "../shared/numbers";
import common from "../shared/words";
import { type Acceptance, axesOf, type Band, LIMITS, limitsOf } from "./acceptance";
import words from "./acceptance-words";
import { BandPreview } from "./BandPreview";
import { useToleranceText } from "./Tolerances";

const heading = (field: FieldView, unit: string) =>
  [field.label, field.units.find(({ value }) => value === unit)?.label ?? unit].filter(Boolean).join(", ");

function BandSummary({ procedure, band }: { procedure: ProcedureView; band: Band }) {
  const t = useWords(words);
  const language = useLanguage();
  const toleranceText = useToleranceText();
  const axes = axesOf(procedure, band);
  if (!axes) return null;
  return (
    <div className="band" role="group" aria-label={axes.y.label}>
      <Title order={3} className="wide">
        {axes.y.label}{" "}
        <Text span c="dimmed">
          · {t(band.curve.length === 1 ? "guaranteePoint" : "band")} ·
        </Text>{" "}
        {toleranceText(band)}
      </Title>
      <Table
        verticalSpacing={3}
        horizontalSpacing="xs"
        styles={{ th: { textAlign: "right" }, td: { textAlign: "right" } }}
        data={{
          head: [heading(axes.x, band.units[0]), heading(axes.y, band.units[1])],
          body: band.curve.map((point) => point.map((cell) => showNumber(cell ?? "", language))),
        }}
      />
      <BandPreview procedure={procedure.id} band={band} />
    </div>
  );
}

export function AcceptanceSummary({ procedure, acceptance }: { procedure: ProcedureView; acceptance: Acceptance }) {
  const t = useWords(words);
  const c = useWords(common);
  const rule = acceptance.rule ?? procedure.default_rule;
  return (
    <Stack gap="md">
      <Text>
        <Text span fw={500}>
          {c(`rule.${rule}`)}
        </Text>{" "}
        <Text span c="dimmed">
          — {t(`rule.${rule}`)}
        </Text>
      </Text>
      {acceptance.limits && <FieldFacts fields={limitsOf(procedure)} strip={LIMITS} value={acceptance.limits} />}
      {acceptance.bands?.map((band, index) => (
        <BandSummary key={index} procedure={procedure} band={band} />
      ))}
    </Stack>
  );
}
