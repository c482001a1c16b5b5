import type { Language } from "../i18n";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Typed digits as a record writes them: a decimal point, an ASCII minus, no spaces between thousands. */
export function normaliseNumber(text: string): string {
  return text
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .trim()
    .replace(/^[−–]/, "-")
    .replace(/(?<=\d)\s(?=\d{3}(\D|$))/g, "")
    .replace(/[,。]/, ".");
}

/** A typed number, with a decimal point or comma; null if it is not one. */
export function parseNumber(text: string): number | null {
  const plain = normaliseNumber(text);
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : null;
}

/** A number, or its digits, unrounded and with the language's decimal sign. */
export function showNumber(value: number | string, language: Language): string {
  return language === "ru" ? String(value).replace(".", ",") : String(value);
}

/** "1450 rpm" as its digits and its unit. What does not begin with a number is split at its last space. */
export function splitQuantity(quantity: string): { digits: string; unit: string } {
  const text = quantity.trim();
  const found = /^([+-]?[\d.,]+(?:e[+-]?\d+)?)\s*([^\s\d.,]\S*)?$/i.exec(text) ?? /^(.*)\s(\S+)$/.exec(text);
  return { digits: found?.[1] ?? text, unit: found?.[2] ?? "" };
}

/** A stored quantity as people print it: "18.5 m3/h" is "18,5 м³/ч". */
export function showQuantity(quantity: string, units: { value: string; label: string }[], language: Language): string {
  const { digits, unit } = splitQuantity(quantity);
  return `${showNumber(digits, language)}\u00a0${units.find(({ value }) => value === unit)?.label ?? unit}`.trim();
}
