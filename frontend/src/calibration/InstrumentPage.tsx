import { Alert, Anchor, Group, Text } from "@mantine/core";
import { IconAlertTriangle, IconArrowsExchange, IconFileTypePdf } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import { History } from "../audit/History";
import { useLanguage, useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { AddButton, EditButton } from "../shared/buttons";
import { DataTable } from "../shared/DataTable";
import { daysBetween, useDates } from "../shared/dates";
import { Facts, Page, Panel } from "../shared/layout";
import { showNumber } from "../shared/numbers";
import { useHasRole } from "../shared/session";
import { instruments } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { CertificateDialog } from "./CertificateDialog";
import { CalibrationBadge, type Certificate, type Instrument, useInstrumentText } from "./display";
import { InstrumentDialog } from "./InstrumentDialog";
import words from "./words";

const KEEPERS = ["manager", "engineer"] as const;

function Certificates({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const dates = useDates();
  const text = useInstrumentText();
  const keeper = useHasRole()(...KEEPERS);
  const [correcting, setCorrecting] = useState<Certificate>();
  const struck = (value: (certificate: Certificate) => ReactNode) => (certificate: Certificate) =>
    certificate.replaced ? (
      <Text component="s" c="dimmed">
        {value(certificate)}
      </Text>
    ) : (
      value(certificate)
    );

  if (instrument.certificates.length === 0)
    return <Empty title={t("certificates.none")} hint={t("certificates.none.hint")} />;
  return (
    <>
      <DataTable
        items={instrument.certificates}
        columns={[
          {
            label: t("certificate.number"),
            nowrap: true,
            render: struck(({ id, number, file }) => (
              <Anchor href={`/api/v1/certificates/${id}/file`} title={file.name} fw={500}>
                <Group component="span" gap={6} wrap="nowrap">
                  <IconFileTypePdf size={16} style={{ flex: "none" }} aria-hidden />
                  {number}
                </Group>
              </Anchor>
            )),
          },
          { label: t("certificate.laboratory"), render: struck((one) => one.laboratory) },
          { label: t("calibratedOn"), nowrap: true, render: struck((one) => dates.date(one.calibrated_on)) },
          { label: t("validUntil"), nowrap: true, render: struck((one) => dates.date(one.valid_until)) },
          { label: t("uncertainty"), render: struck((one) => text.uncertainty(instrument, one)) },
          {
            label: t("entered"),
            render: (one) => (
              <Text size="xs" c="dimmed">
                {one.entered_by.label}, {dates.dateTime(one.created_at)}
                {one.reason && (
                  <>
                    <br />
                    {t("certificate.corrected", { reason: one.reason })}
                  </>
                )}
              </Text>
            ),
          },
          {
            label: "",
            numeric: true,
            render: (one) =>
              one.replaced ? (
                <StatusBadge tone="neutral" icon={IconArrowsExchange}>
                  {t("certificate.replaced")}
                </StatusBadge>
              ) : (
                keeper && (
                  <Anchor component="button" onClick={() => setCorrecting(one)}>
                    {t("certificate.correct")}
                  </Anchor>
                )
              ),
          },
        ]}
      />
      {correcting && (
        <CertificateDialog instrument={instrument} replaces={correcting} onClose={() => setCorrecting(undefined)} />
      )}
    </>
  );
}

function Validity({ instrument: { calibration, certificate } }: { instrument: Instrument }) {
  const t = useWords(words);
  const dates = useDates();
  if (!certificate || calibration === "valid") return null;
  const values = {
    date: dates.date(certificate.valid_until),
    count: daysBetween(dates.today(), certificate.valid_until),
  };
  const soon = calibration === "due_soon";
  return (
    <Alert color={soon ? "yellow" : "red"} icon={<IconAlertTriangle />} py="xs">
      {t(soon ? "warning.soon" : "warning.expired", values)}
    </Alert>
  );
}

export default function InstrumentPage() {
  const t = useWords(words);
  const c = useWords(common);
  const language = useLanguage();
  const text = useInstrumentText();
  return (
    <Loaded query={useItem(instruments())}>
      {(instrument) => (
        <Page
          title={instrument.label}
          badges={<CalibrationBadge named state={instrument.calibration} />}
          crumbs={[{ label: t("instruments"), to: "/instruments" }]}
          actions={
            <>
              <EditButton
                roles={KEEPERS}
                dialog={(close) => <InstrumentDialog instrument={instrument} onClose={close} />}
              />
              <AddButton
                roles={KEEPERS}
                label={t("certificate.new")}
                dialog={(close) => <CertificateDialog instrument={instrument} onClose={close} />}
              />
            </>
          }
        >
          <Validity instrument={instrument} />
          <Panel>
            <Facts
              facts={[
                { label: t("dimension"), value: text.dimension(instrument.dimension)?.label },
                { label: c("maker"), value: instrument.maker },
                { label: c("serial"), value: instrument.serial },
                { label: t("range"), value: text.range(instrument) },
                { label: t("class"), value: showNumber(instrument.accuracy_class ?? "", language) },
                { label: t("resolution"), value: text.quantity(instrument, instrument.resolution) },
              ]}
            />
          </Panel>
          <Panel flush title={t("certificates")} hint={t("certificates.hint")}>
            <Certificates instrument={instrument} />
          </Panel>
          <History type="instruments" id={instrument.id} />
        </Page>
      )}
    </Loaded>
  );
}
