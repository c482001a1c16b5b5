import { Anchor, Group, Text } from "@mantine/core";
import { IconCornerDownRight, IconUnlink } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { SamplesLink } from "../capture/links";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import type { FieldView } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { useStoredText } from "../testing/readings/useRemarks";
import { Minor } from "../testing/summary";
import { CertificateFlags } from "./CertificateFlags";
import chainWords from "./chain-words";
import { Doubts } from "./Doubts";
import { Formula } from "./Formula";
import type { Source, Trace } from "./sources";
import { Uncertainty } from "./Uncertainty";
import words from "./words";

export function Steps({ result: { steps, settings } }: Pick<Trace, "result">) {
  const t = useWords(words);
  return (
    <>
      <Panel flush title={t("steps")} hint={t("steps.hint")}>
        <DataTable
          items={steps.map((step, id) => ({ ...step, id }))}
          columns={[
            { label: t("quantity"), render: (step) => step.label },
            { label: t("formula.only"), render: (step) => <Formula text={step.formula} /> },
            { label: t("clause"), render: (step) => step.clause },
            {
              label: t("value"),
              numeric: true,
              render: (step) => (
                <Text inherit maw="20rem" ml="auto">
                  {step.value.replace(/(?<!;) /g, "\u00a0")}
                </Text>
              ),
            },
          ]}
        />
      </Panel>
      {settings.length > 0 && (
        <Panel title={t("settings")}>
          <dl className="facts">
            {settings.map(({ label, text }, index) => (
              <div key={index}>
                <dt>
                  <Formula text={label} />
                </dt>
                <dd>{text}</dd>
              </div>
            ))}
          </dl>
        </Panel>
      )}
    </>
  );
}

export function Readings({ trace, fields }: { trace: Trace; fields: FieldView[] }) {
  const t = useWords(words);
  const dates = useDates();
  const storedText = useStoredText();
  const { readings, reading_count: count, result, test } = trace;
  const items = readings.map((reading, index) => ({ ...reading, place: result.rows[index] }));
  type Item = (typeof items)[number];
  const cut = count > readings.length ? t("readings.cut", { shown: readings.length, count }) : "";
  if (count === 0) return null;
  return (
    <Panel flush title={t("readings")} hint={`${t("readings.hint")} ${cut}`}>
      <DataTable
        items={items}
        columns={[
          { label: t("row"), render: ({ place }) => place },
          ...fields.map((field) => ({
            label: field.label,
            numeric: field.kind === "quantity",
            nowrap: field.kind === "quantity",
            render: (one: Item) => (one.values[field.name] == null ? "—" : storedText(field, one)),
          })),
          { label: t("taken"), nowrap: true, render: (one) => dates.date(one.taken_at) },
          {
            label: t("entered"),
            render: ({ entered_by, created_at, revision, reason, excluded, file, capture }) => (
              <>
                {entered_by.label}
                <Minor>{dates.dateTime(created_at)}</Minor>
                {revision > 1 && <Minor>{[t("revision", { revision }), reason].filter(Boolean).join(": ")}</Minor>}
                {excluded && <Minor>{t("excluded", { reason: excluded })}</Minor>}
                {capture && (
                  <Minor>
                    <SamplesLink capture={capture} columns={fields.map(({ name }) => name)} />
                  </Minor>
                )}
                {file && (
                  <Anchor size="xs" href={`/api/v1/tests/${test.id}/files/${file.id}`} download>
                    {file.label}
                  </Anchor>
                )}
              </>
            ),
          },
        ]}
      />
    </Panel>
  );
}

interface Line {
  source: Source;
  depth: number;
  link?: Schemas["ChainLink"] | null;
}

const linesOf = (line: Line): Line[] => [
  line,
  ...(line.link?.standards ?? []).flatMap((link) => linesOf({ ...line, link, depth: line.depth + 1 })),
];

function InstrumentCell({ source: { channel }, depth, link }: Line) {
  const instrument = link?.instrument ?? channel?.instrument;
  return (
    <Group gap={4} wrap="nowrap" align="flex-start" pl={Math.max(0, depth - 1) * 14}>
      {depth > 0 && <IconCornerDownRight size={15} style={{ flex: "none" }} aria-hidden />}
      <div>
        {instrument ? <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink> : "—"}
        {depth === 0 && channel && <Doubts channel={channel} />}
      </div>
    </Group>
  );
}

function CertificateCell({ source, link }: Line) {
  const t = useWords(words);
  const k = useWords(chainWords);
  const gap = (text: string) => (
    <StatusBadge dashed tone="bad" icon={IconUnlink}>
      {text}
    </StatusBadge>
  );
  if (!link) return gap(source.channel ? k("gap.certificate") : t("gap.instrument"));
  const { certificate } = link;
  return (
    <Group gap="2px 6px">
      <TextLink to={`/certificates/${certificate.id}`}>{certificate.number}</TextLink>
      <CertificateFlags certificate={certificate} />
      {!link.traceable && link.standards.length === 0 && gap(k("gap.standard"))}
    </Group>
  );
}

export function Certificates({ sources }: { sources: Source[] }) {
  const t = useWords(words);
  const k = useWords(chainWords);
  const dates = useDates();
  const lines = sources.flatMap((source) => linesOf({ source, depth: 0, link: source.channel?.chain }));
  if (lines.length === 0) return null;
  return (
    <Panel flush title={t("certificates")} hint={t("certificates.hint")}>
      <DataTable
        items={lines.map((line, id) => ({ ...line, id }))}
        columns={[
          { label: t("quantity"), render: ({ source, depth }) => depth === 0 && source.field.label },
          { label: k("instrument"), render: (line) => <InstrumentCell {...line} /> },
          { label: k("certificate"), render: (line) => <CertificateCell {...line} /> },
          {
            label: t("issuedBy"),
            render: ({ link }) =>
              link && (
                <>
                  {link.certificate.laboratory}
                  <Minor>
                    {[k(`issuer.${link.certificate.issuer}`), link.certificate.accreditation]
                      .filter(Boolean)
                      .join(", ")}
                  </Minor>
                </>
              ),
          },
          {
            label: t("inForce"),
            nowrap: true,
            render: ({ link }) =>
              link && (
                <>
                  {dates.date(link.certificate.calibrated_on)} –
                  <Text inherit>{dates.date(link.certificate.valid_until)}</Text>
                </>
              ),
          },
          {
            label: t("uncertainty"),
            render: ({ link }) => link && <Uncertainty text={link.certificate.uncertainty_text} />,
          },
        ]}
      />
    </Panel>
  );
}
