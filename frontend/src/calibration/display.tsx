import {
  IconArchive,
  IconCertificate,
  IconCertificateOff,
  IconCheck,
  IconClockExclamation,
  IconLock,
  IconQuestionMark,
  IconTruckDelivery,
  IconX,
} from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { useCatalogue } from "../shared/catalogue";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { showNumber, showQuantity, splitQuantity } from "../shared/numbers";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import words from "./words";

export type Instrument = Schemas["InstrumentOut"];
export type Certificate = Schemas["CertificateOut"];

export const KEEPERS = ["manager", "engineer"] as const;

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

const STATE_LOOKS = {
  in_service: { tone: "active", icon: IconCheck },
  out_for_calibration: { tone: "caution", icon: IconTruckDelivery },
  quarantined: { tone: "bad", icon: IconLock },
  retired: { tone: "neutral", icon: IconArchive },
} as const;

export const INSTRUMENT_STATES = Object.keys(STATE_LOOKS) as Instrument["state"][];

/** `of` names the instruments, where nothing else does. */
export function ServiceBadge({ state, of }: { state: Instrument["state"]; of?: string }) {
  const t = useWords(words);
  return (
    <StatusBadge {...STATE_LOOKS[state]}>
      {of && `${of} · `}
      {t(`state.${state}`)}
    </StatusBadge>
  );
}

/** Nothing, if there was no tolerance to judge by. */
export function ToleranceBadge({ within }: { within?: boolean | null }) {
  const t = useWords(words);
  return (
    within != null && (
      <StatusBadge tone={within ? "good" : "bad"} icon={within ? IconCheck : IconX}>
        {t(within ? "tolerance.in" : "tolerance.out")}
      </StatusBadge>
    )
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
  const units = (instrument: Instrument) => dimension(instrument.dimension)?.units ?? [];
  const size = (instrument: Instrument, value: string) =>
    `±${quantity(instrument, value).replace("%", t("ofReading"))}`;
  return {
    units,
    unit: (instrument: Instrument, unit?: string | null) =>
      units(instrument).find(({ value }) => value === unit)?.label ?? unit ?? "",
    /** The unit that the instrument is usually read in. */
    usualUnit: (instrument: Instrument) =>
      [instrument.certificate?.unit, splitQuantity(instrument.range_high ?? "").unit].find((unit) =>
        units(instrument).some(({ value }) => value === unit),
      ) ??
      units(instrument)[0]?.value ??
      "",
    /** For an uncertainty or a tolerance. */
    sizeUnits: (id: string) => [
      { value: "%", label: t("ofReading") },
      ...(dimension(id)?.units.filter(({ value }) => value !== "%") ?? []),
    ],
    size,
    tolerance: (instrument: Instrument) => {
      const { tolerance, accuracy_class, range_high } = instrument;
      if (tolerance) return size(instrument, tolerance);
      return accuracy_class && range_high ? t("tolerance.ofSpan", { size: showNumber(accuracy_class, language) }) : "";
    },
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
      certificate &&
      (certificate.uncertainty ? size(instrument, certificate.uncertainty) : `±${certificate.uncertainty_text}`),
  };
}

export function useInstrumentColumns() {
  const t = useWords(words);
  const c = useWords(common);
  const text = useInstrumentText();
  const dates = useDates();
  return {
    tag: { label: t("tag"), sort: "tag", nowrap: true, render: (one) => one.tag },
    name: {
      label: c("name"),
      sort: "name",
      render: (one) => (
        <>
          {one.name}
          <Minor>{one.location}</Minor>
        </>
      ),
    },
    dimension: { label: t("dimension"), secondary: true, render: (one) => text.dimension(one.dimension)?.label },
    range: { label: t("range"), secondary: true, render: text.range },
    uncertainty: { label: t("uncertainty"), render: (one) => text.uncertainty(one, one.certificate) },
    tolerance: { label: t("tolerance"), secondary: true, render: text.tolerance },
    interval: {
      label: t("interval"),
      secondary: true,
      nowrap: true,
      render: (one) => t("months", { count: one.interval_months }),
    },
    validUntil: {
      label: t("validUntil"),
      sort: "valid_until",
      nowrap: true,
      render: (one) => dates.date(one.certificate?.valid_until),
    },
    calibration: { label: t("calibration"), render: (one) => <CalibrationBadge state={one.calibration} /> },
    state: { label: c("state"), render: (one) => <ServiceBadge state={one.state} /> },
  } satisfies Record<string, Column<Instrument>>;
}
