import { Anchor, Button, Code } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../../api/client";
import { History } from "../../audit/History";
import { useWords } from "../../i18n";
import { AddressTabs } from "../../shared/AddressTabs";
import { OfferButton } from "../../shared/buttons";
import { useDates } from "../../shared/dates";
import { Facts, Page, Panel, TextLink } from "../../shared/layout";
import { instruments } from "../../shared/sources";
import { Empty, Loaded } from "../../shared/states";
import { useItem } from "../../shared/useItem";
import common from "../../shared/words";
import { CertificateFlags } from "../../traceability/CertificateFlags";
import { Chain } from "../../traceability/Chain";
import { type Certificate, type Instrument, KEEPERS, useInstrumentText } from "../display";
import { NonconformityNotice, Notice } from "../Notices";
import { useNonconformities } from "../queries";
import { Usage } from "../Usage";
import general from "../words";
import { STAGES } from "./points";
import { PointsChart, PointsTable } from "./Results";
import words from "./words";

const SOURCE = {
  key: ["certificates"],
  get: (id: number) => call(api.GET("/api/v1/certificates/{id}", { params: { path: { id } } })),
};

/** A share of a reading means nothing on these scales, or would be taken for the unit itself. */
const WITHOUT_SHARES = ["temperature", "sound_level", "percent"];

interface Props {
  instrument: Instrument;
  certificate: Certificate;
}

const fileOf = ({ id }: Certificate) => `/api/v1/certificates/${id}/file`;

function Particulars({ instrument, certificate }: Props) {
  const t = useWords(words);
  const g = useWords(general);
  const c = useWords(common);
  const dates = useDates();
  const text = useInstrumentText();
  const { file, correction, degree, replaces_id, reason } = certificate;
  const method =
    t(`correction.${correction}`) + (correction === "polynomial" ? ` (${t("degree.of", { degree })})` : "");
  return (
    <Panel>
      <Facts
        facts={[
          {
            label: c("instrument"),
            value: <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>,
          },
          { label: t("laboratory"), value: certificate.laboratory },
          { label: t("issuer"), value: t(`issuer.${certificate.issuer}`) },
          { label: t("accreditation"), value: certificate.accreditation },
          { label: t("calibratedOn"), value: dates.date(certificate.calibrated_on) },
          { label: g("validUntil"), value: dates.date(certificate.valid_until) },
          { label: t("uncertainty.used"), value: text.uncertainty(instrument, certificate) },
          { label: t("correction"), value: !certificate.uncertainty && method },
          { label: g("entered"), value: `${certificate.entered_by.label}\n${dates.dateTime(certificate.created_at)}` },
          {
            label: t("reason"),
            wide: true,
            value: replaces_id !== null && (
              <>
                {reason} · <TextLink to={`/certificates/${replaces_id}`}>{t("earlier")}</TextLink>
              </>
            ),
          },
          {
            label: t("file"),
            wide: true,
            value: (
              <>
                <Anchor href={fileOf(certificate)}>{file.name}</Anchor> · SHA-256 <Code>{file.sha256}</Code>
              </>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function Results({ instrument, certificate }: Props) {
  const t = useWords(words);
  const text = useInstrumentText();
  const unit = text.unit(instrument, certificate.unit);
  const stages = STAGES.filter((stage) => certificate[stage].length > 0);
  if (stages.length === 0)
    return (
      <Panel flush>
        <Empty compact title={t("points.none")} hint={t("points.none.hint")} />
      </Panel>
    );
  return (
    <>
      {stages.map((stage) => (
        <Panel flush key={stage} title={t(stage)} hint={stage === stages.at(-1) && t("points.used")}>
          <PointsTable
            points={certificate[stage]}
            unit={unit}
            relative={!WITHOUT_SHARES.includes(instrument.dimension)}
          />
        </Panel>
      ))}
      <Panel title={t("chart")} hint={t("chart.hint")}>
        <PointsChart certificate={certificate} unit={unit} />
      </Panel>
    </>
  );
}

function View({ link, instrument }: { link: Schemas["ChainLink"]; instrument: Instrument }) {
  const t = useWords(words);
  const g = useWords(general);
  const c = useWords(common);
  const { certificate } = link;
  const correction = instrument.certificates.find(({ replaces_id }) => replaces_id === certificate.id);
  const opened = useNonconformities(instrument.id)?.filter((one) => one.certificate?.id === certificate.id);
  return (
    <Page
      title={t("titled", { number: certificate.number })}
      badges={<CertificateFlags certificate={certificate} />}
      crumbs={[
        { label: g("instruments"), to: "/instruments" },
        { label: instrument.label, to: `/instruments/${instrument.id}` },
      ]}
      actions={
        <>
          {!certificate.replaced && (
            <OfferButton
              roles={KEEPERS}
              variant="default"
              label={t("correct")}
              to={`/instruments/${instrument.id}/certificates/new?corrects=${certificate.id}`}
            />
          )}
          <Button component="a" href={fileOf(certificate)} leftSection={<IconDownload size={16} />}>
            {c("download")}
          </Button>
        </>
      }
    >
      {correction && (
        <Notice mild>
          {t("replaced", { reason: correction.reason })}{" "}
          <TextLink to={`/certificates/${correction.id}`}>{t("later")}</TextLink>
        </Notice>
      )}
      {opened?.map((one) => (
        <NonconformityNotice key={one.id} found={one} />
      ))}
      {!link.traceable && <Notice>{t("untraceable")}</Notice>}
      {certificate.issuer === "accredited" && !certificate.accreditation && (
        <Notice mild>{t("accreditation.none")}</Notice>
      )}
      <Particulars instrument={instrument} certificate={certificate} />
      <AddressTabs
        tabs={[
          {
            name: "results",
            label: t("tab.results"),
            content: (
              <>
                <Results instrument={instrument} certificate={certificate} />
                <Panel title={t("chain")}>
                  <Chain link={link} />
                </Panel>
              </>
            ),
          },
          { name: "usage", label: g("usage"), content: <Usage of="certificates" id={certificate.id} /> },
          { name: "history", label: g("tab.history"), content: <History type="instruments" id={instrument.id} /> },
        ]}
      />
    </Page>
  );
}

function WithInstrument({ link }: { link: Schemas["ChainLink"] }) {
  const { id } = link.instrument;
  const query = useQuery({ queryKey: ["picked", "instruments", id], queryFn: () => instruments().get(id) });
  return <Loaded query={query}>{(instrument) => <View link={link} instrument={instrument} />}</Loaded>;
}

export default function CertificatePage() {
  return <Loaded query={useItem(SOURCE)}>{(link) => <WithInstrument key={link.certificate.id} link={link} />}</Loaded>;
}
