import { Badge } from "@mantine/core";
import { IconQrcode, IconSwitchHorizontal } from "@tabler/icons-react";

import { History } from "../audit/History";
import { useLanguage, useWords } from "../i18n";
import { NonconformityTable } from "../impact/NonconformityTable";
import { AddressTabs } from "../shared/AddressTabs";
import { EditButton, OfferButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel } from "../shared/layout";
import { showNumber } from "../shared/numbers";
import { STAFF } from "../shared/session";
import { instruments } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { Certificates } from "./certificates/Certificates";
import { CalibrationBadge, type Instrument, KEEPERS, ServiceBadge, useInstrumentText } from "./display";
import { Drift } from "./Drift";
import { InstrumentDialog } from "./InstrumentDialog";
import { LabelDialog } from "./LabelDialog";
import { Notices, ReportButton } from "./Notices";
import { useNonconformities } from "./queries";
import { StateDialog, StateHistory } from "./States";
import { Usage } from "./Usage";
import words from "./words";

function Particulars({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const c = useWords(common);
  const language = useLanguage();
  const dates = useDates();
  const text = useInstrumentText();
  return (
    <Panel>
      <Facts
        facts={[
          { label: t("dimension"), value: text.dimension(instrument.dimension)?.label },
          { label: c("maker"), value: instrument.maker },
          { label: c("serial"), value: instrument.serial },
          { label: t("location"), value: instrument.location },
          { label: t("range"), value: text.range(instrument) },
          { label: t("class"), value: showNumber(instrument.accuracy_class ?? "", language) },
          { label: t("resolution"), value: text.quantity(instrument, instrument.resolution) },
          { label: t("tolerance"), value: text.tolerance(instrument) || t("tolerance.none") },
          { label: t("interval"), value: t("months", { count: instrument.interval_months }) },
          { label: t("validUntil"), value: dates.date(instrument.certificate?.valid_until) },
        ]}
      />
    </Panel>
  );
}

function Parts({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const { id } = instrument;
  const open = useNonconformities(id)?.filter(({ state }) => state === "open").length ?? 0;
  return (
    <AddressTabs
      tabs={[
        { name: "certificates", label: t("tab.certificates"), content: <Certificates instrument={instrument} /> },
        { name: "drift", label: t("tab.drift"), content: <Drift instrument={instrument} /> },
        { name: "usage", label: t("usage"), content: <Usage of="instruments" id={id} /> },
        {
          name: "nonconformities",
          label: t("nonconformities"),
          mark: open > 0 && (
            <Badge size="sm" color="red" variant="light">
              {open}
            </Badge>
          ),
          content: (
            <Panel flush>
              <NonconformityTable
                query={{ instrument_id: id }}
                empty={<Empty title={t("nonconformities.none")} hint={t("nonconformities.none.hint")} />}
              />
            </Panel>
          ),
        },
        {
          name: "history",
          label: t("tab.history"),
          content: (
            <>
              <StateHistory instrument={instrument} />
              <History type="instruments" id={id} />
            </>
          ),
        },
      ]}
    />
  );
}

export default function InstrumentPage() {
  const t = useWords(words);
  return (
    <Loaded query={useItem(instruments())}>
      {(instrument) => (
        <Page
          key={instrument.id}
          title={instrument.label}
          badges={
            <>
              <ServiceBadge state={instrument.state} />
              <CalibrationBadge named state={instrument.calibration} />
            </>
          }
          crumbs={[{ label: t("instruments"), to: "/instruments" }]}
          actions={
            <>
              <OfferButton
                roles={STAFF}
                variant="default"
                leftSection={<IconQrcode size={16} />}
                label={t("label")}
                dialog={(close) => <LabelDialog instrument={instrument} onClose={close} />}
              />
              <OfferButton
                roles={KEEPERS}
                variant="default"
                leftSection={<IconSwitchHorizontal size={16} />}
                label={t("state.change")}
                dialog={(close) => <StateDialog instrument={instrument} onClose={close} />}
              />
              <ReportButton instrument={instrument} />
              <EditButton
                roles={KEEPERS}
                dialog={(close) => <InstrumentDialog instrument={instrument} onClose={close} />}
              />
            </>
          }
        >
          <Notices instrument={instrument} />
          <Particulars instrument={instrument} />
          <Parts instrument={instrument} />
        </Page>
      )}
    </Loaded>
  );
}
