import { Anchor, Group, Text } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { useWords } from "../../i18n";
import { AddButton } from "../../shared/buttons";
import { DataTable } from "../../shared/DataTable";
import { useDates } from "../../shared/dates";
import { Panel } from "../../shared/layout";
import { Empty } from "../../shared/states";
import common from "../../shared/words";
import { Minor } from "../../testing/summary";
import { CertificateFlags } from "../../traceability/CertificateFlags";
import { type Certificate, type Instrument, KEEPERS, useInstrumentText } from "../display";
import general from "../words";
import words from "./words";

const struck = (value: (certificate: Certificate) => ReactNode) => (certificate: Certificate) =>
  certificate.replaced ? (
    <Text component="s" c="dimmed">
      {value(certificate)}
    </Text>
  ) : (
    value(certificate)
  );

export function Certificates({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const g = useWords(general);
  const c = useWords(common);
  const dates = useDates();
  const text = useInstrumentText();
  return (
    <Panel
      flush
      title={t("certificates")}
      hint={t("certificates.hint")}
      actions={
        <AddButton roles={KEEPERS} size="xs" label={t("new")} to={`/instruments/${instrument.id}/certificates/new`} />
      }
    >
      {instrument.certificates.length === 0 ? (
        <Empty title={t("none")} hint={t("none.hint")} />
      ) : (
        <DataTable
          exported
          items={instrument.certificates}
          link={({ id }) => `/certificates/${id}`}
          columns={[
            { label: t("number"), render: struck((one) => one.number) },
            {
              label: t("laboratory"),
              render: (one) => (
                <>
                  {struck(({ laboratory }) => laboratory)(one)}
                  <Minor>{[t(`issuer.${one.issuer}`), one.accreditation].filter(Boolean).join(" · ")}</Minor>
                </>
              ),
            },
            { label: t("calibratedOn"), nowrap: true, render: struck((one) => dates.date(one.calibrated_on)) },
            { label: g("validUntil"), nowrap: true, render: struck((one) => dates.date(one.valid_until)) },
            { label: g("uncertainty"), secondary: true, render: struck((one) => text.uncertainty(instrument, one)) },
            {
              label: c("notes"),
              render: (one) => (
                <Group gap={4}>
                  <CertificateFlags certificate={one} />
                  {one.reason && <Minor>{t("corrected", { reason: one.reason })}</Minor>}
                </Group>
              ),
            },
            {
              label: "",
              numeric: true,
              render: ({ id, file }) => (
                <Anchor
                  href={`/api/v1/certificates/${id}/file`}
                  title={file.name}
                  aria-label={`${c("download")}: ${file.name}`}
                >
                  <IconDownload size={18} style={{ verticalAlign: "middle" }} aria-hidden />
                </Anchor>
              ),
            },
          ]}
        />
      )}
    </Panel>
  );
}
