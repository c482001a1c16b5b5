import { IconCertificate, IconCertificateOff, IconClockExclamation, IconQuestionMark } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { useCatalogue } from "../shared/catalogue";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { showQuantity, splitQuantity } from "../shared/numbers";
import common from "../shared/words";
import words from "./words";

export type Instrument = Schemas["InstrumentOut"];
export type Certificate = Schemas["CertificateOut"];

const LOOKS = {
  valid: { tone: "good", icon: IconCertificate },
  due_soon: { tone: "caution", icon: IconClockExclamation },
  expired: { tone: "bad", icon: IconCertificateOff },
  none: { tone: "bad", icon: IconQuestionMark, dashed: true },
} as const;

/** `named` says that it is about calibration, where no heading does. */
export function CalibrationBadge({ state, named }: { state: Instrument["calibration"]; named?: boolean }) {
  const t = useWords(words);
  return (
    <StatusBadge {...LOOKS[state]}>
      {named && `${t("calibration")} · `}
      {t(`calibration.${state}`)}
    </StatusBadge>
  );
}

/** Functions that put what an instrument measures, and its quantities, into words. */
export function useInstrumentText() {
  const t = useWords(words);
  const language = useLanguage();
  const dimensions = useCatalogue().data?.dimensions ?? [];
  const dimension = (id?: string | null) => dimensions.find((one) => one.id === id);
  const quantity = (instrument: Instrument, value?: string | null) =>
    value ? showQuantity(value, dimension(instrument.dimension)?.units ?? [], language) : "";
  return {
    dimensionChoices: dimensions
      .map(({ id, label }) => ({ value: id, label }))
      .toSorted((a, b) => a.label.localeCompare(b.label, language)),
    dimension,
    quantity,
    range: (instrument: Instrument) => {
      if (!instrument.range_low || !instrument.range_high) return "";
      const low = splitQuantity(instrument.range_low);
      const oneUnit = low.unit === splitQuantity(instrument.range_high).unit;
      return `${quantity(instrument, oneUnit ? low.digits : instrument.range_low)} … ${quantity(instrument, instrument.range_high)}`;
    },
    uncertainty: (instrument: Instrument, certificate?: Certificate | null) =>
      certificate && `±${quantity(instrument, certificate.uncertainty).replace("%", t("ofReading"))}`,
  };
}

export function useInstrumentColumns() {
  const t = useWords(words);
  const c = useWords(common);
  const text = useInstrumentText();
  const dates = useDates();
  return {
    tag: { label: t("tag"), sort: "tag", nowrap: true, render: (one) => one.tag },
    name: { label: c("name"), sort: "name", render: (one) => one.name },
    dimension: { label: t("dimension"), secondary: true, render: (one) => text.dimension(one.dimension)?.label },
    range: { label: t("range"), secondary: true, render: text.range },
    uncertainty: { label: t("uncertainty"), render: (one) => text.uncertainty(one, one.certificate) },
    validUntil: {
      label: t("validUntil"),
      sort: "valid_until",
      nowrap: true,
      render: (one) => dates.date(one.certificate?.valid_until),
    },
    calibration: { label: t("calibration"), render: (one) => <CalibrationBadge state={one.calibration} /> },
  } satisfies Record<string, Column<Instrument>>;
}
