/**
 * A cell's text in its three forms: what a person types or reads, the entry that a draft keeps, and the stored value.
 * An entry means the same in every language. Text that cannot be understood is kept as its own entry, to be mended.
 */
import type { Language } from "../../i18n";
import type { Choice, FieldView } from "../../shared/catalogue";
import type { dateFormats } from "../../shared/dates";
import { normaliseNumber, parseNumber, showNumber } from "../../shared/numbers";

export type CellValue = string | number | boolean | null;
export type CellFault = "number" | "ambiguous" | "integer" | "choice" | "datetime";

export interface Notation {
  language: Language;
  dates: ReturnType<typeof dateFormats>;
  yes: string;
  no: string;
}

const THOUSANDS_OR_DECIMAL = /^[+\-−–]?[1-9]\d{0,2}[,，]\d{3}$/;
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;
const WALL_CLOCK =
  /^(?:(?:(?<y>\d{4})[-/.](?<m>\d\d?)[-/.](?<d>\d\d?)|(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})),?[ T]+)?(?<h>\d\d?):(?<min>\d\d)(?::(?<s>\d\d))?$/;
const ANSWERS = {
  true: ["true", "yes", "y", "1", "+", "да", "истина", "是"],
  false: ["false", "no", "n", "0", "-", "нет", "ложь", "否"],
};

export const isNumeric = ({ kind }: FieldView) => kind === "quantity" || kind === "number" || kind === "integer";

/** "1,450" is 1450 to some and 1.45 to others. */
export const isAmbiguous = (text: string) => THOUSANDS_OR_DECIMAL.test(text.trim());

export const entryOf = (value: CellValue | undefined) => (value == null ? "" : String(value));

export function choicesOf(field: FieldView, { yes, no }: Notation): Choice[] {
  if (field.kind !== "boolean") return field.choices;
  return [
    { value: "true", label: yes },
    { value: "false", label: no },
  ];
}

function chosen(field: FieldView, text: string, notation: Notation): string | undefined {
  const wish = text.toLowerCase();
  const choices = choicesOf(field, notation);
  const exact = choices.find(({ value, label }) => [value.toLowerCase(), label.toLowerCase()].includes(wish));
  const answer = field.kind === "boolean" && Object.entries(ANSWERS).find(([, words]) => words.includes(wish))?.[0];
  const begun = choices.filter(({ label }) => label.toLowerCase().startsWith(wish));
  return exact?.value ?? (answer || (begun.length === 1 ? begun[0]?.value : undefined));
}

/** A time alone is today's. A time that the laboratory's clock never shows, such as 30 February, gives nothing. */
function instantOf(text: string, { dates }: Notation): string | undefined {
  const found = WALL_CLOCK.exec(text.normalize("NFKC"))?.groups;
  if (!found) return undefined;
  const two = (digits = "0") => digits.padStart(2, "0");
  const year = found.y ?? found.year;
  const day = year ? `${year}-${two(found.m ?? found.month)}-${two(found.d ?? found.day)}` : dates.today();
  const wall = `${day}T${two(found.h)}:${two(found.min)}:${two(found.s)}`;
  if (!(Date.parse(`${wall}Z`) > 0)) return undefined;
  const instant = dates.instant(wall);
  return dates.wallClock(instant) === wall ? instant.replace(".000Z", "+00:00") : undefined;
}

export function toEntry(
  field: FieldView,
  typed: string,
  notation: Notation,
  commaIsDecimal = notation.language === "ru",
): string {
  const text = typed.trim();
  if (!text || field.kind === "text") return text;
  if (field.kind === "datetime") return instantOf(text, notation) ?? text;
  if (!isNumeric(field)) return chosen(field, text, notation) ?? text;
  return parseNumber(text) === null || (isAmbiguous(text) && !commaIsDecimal) ? text : normaliseNumber(text);
}

export function readEntry(field: FieldView, entry: string): { value: CellValue; fault?: CellFault } {
  const unless = (sound: boolean, fault: CellFault, value: CellValue) => (sound ? { value } : { value: entry, fault });
  if (entry === "") return { value: null };
  switch (field.kind) {
    case "text":
      return { value: entry };
    case "boolean":
      return unless(entry === "true" || entry === "false", "choice", entry === "true");
    case "choice":
      return unless(
        field.choices.some(({ value }) => value === entry),
        "choice",
        entry,
      );
    case "datetime":
      return unless(INSTANT.test(entry) && !Number.isNaN(Date.parse(entry)), "datetime", entry);
    default: {
      const number = parseNumber(entry);
      if (number === null || isAmbiguous(entry))
        return { value: entry, fault: number === null ? "number" : "ambiguous" };
      return unless(field.kind !== "integer" || Number.isInteger(number), "integer", number);
    }
  }
}

export function showEntry(field: FieldView, entry: string, notation: Notation): string {
  if (!entry || readEntry(field, entry).fault) return entry;
  if (field.kind === "datetime") return notation.dates.wallClock(entry).replace("T", " ").replace(/:00$/, "");
  if (isNumeric(field)) {
    // A converted reading carries the noise of binary arithmetic in its last digits.
    return showNumber(entry.length > 15 ? Number(Number(entry).toPrecision(12)) : entry, notation.language);
  }
  return choicesOf(field, notation).find(({ value }) => value === entry)?.label ?? entry;
}

export function means(field: FieldView, entry: string, stored: CellValue | undefined): boolean {
  const { value, fault } = readEntry(field, entry);
  if (fault) return false;
  if (field.kind === "datetime" && value && stored) return Date.parse(entry) === Date.parse(String(stored));
  return entryOf(value) === entryOf(stored);
}
