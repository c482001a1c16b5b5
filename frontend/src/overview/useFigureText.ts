import { LOCALES, useLanguage, useWords } from "../i18n";
import words from "./words";

export const share = (part: number, whole: number) => (whole > 0 ? (100 * part) / whole : null);

/** Figures with their units. What has nothing to rest on is a dash. */
export function useFigureText() {
  const t = useWords(words);
  const locale = LOCALES[useLanguage()];
  const number = (value: number) => value.toLocaleString(locale, { maximumFractionDigits: 1 });
  return {
    number,
    // Only all is 100 %, and only none is 0 %.
    percent: (value: number | null) =>
      value === null
        ? "—"
        : `${value > 1e-9 && value < 100 - 1e-9 ? Math.min(Math.max(Math.round(value), 1), 99) : Math.round(value)}\u00a0%`,
    days: (value: number | null) => (value === null ? "—" : t("days", { value: number(value) })),
    hours: (value: number) => t("hours", { value: number(value) }),
  };
}
