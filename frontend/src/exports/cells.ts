import type { Language } from "../i18n";

/** A cell as the server takes it. A time is what the laboratory's clock shows. */
export type Datum = string | number | { day: string } | { time: string } | null;

export interface Series {
  header: string;
  cells: Datum[];
}

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const CLOCK = String.raw`(?:,? (?:at )?(?<clock>\d\d:\d\d(?::\d\d)?))?`;
const MOMENTS: Record<Language, RegExp> = {
  en: new RegExp(String.raw`^(?<day>\d\d?) (?<month>${MONTHS.join("|")})t? (?<year>\d{4})${CLOCK}$`),
  zh: new RegExp(String.raw`^(?<year>\d{4})/(?<month>\d\d)/(?<day>\d\d)${CLOCK}$`),
  ru: new RegExp(String.raw`^(?<day>\d\d)\.(?<month>\d\d)\.(?<year>\d{4})${CLOCK}$`),
};
const WITH_POINT = /^([+−-]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?) ?([^\d.,:/–-]\D*)?$/;
const WITH_COMMA = /^([+−-]?(?:\d{1,3}(?: \d{3})+|\d+)(?:,\d+)?) ?([^\d.,:/–-]\D*)?$/;

/** Undoes `dateFormats`. */
function moment(text: string, language: Language): Datum {
  const { year, month = "", day = "", clock } = MOMENTS[language].exec(text)?.groups ?? {};
  const iso = `${year}-${String(MONTHS.indexOf(month) + 1 || month).padStart(2, "0")}-${day.padStart(2, "0")}`;
  const time = `${iso}T${clock ?? "00:00"}:00`.slice(0, 19);
  if (!year || Number(year) < 1900 || !new Date(`${time}Z`).toJSON()?.startsWith(time)) return null;
  return clock ? { time } : { day: iso };
}

function measure(text: string, language: Language) {
  const [, digits, unit = ""] = (language === "ru" ? WITH_COMMA : WITH_POINT).exec(text) ?? [];
  const plain = language === "ru" ? digits?.replaceAll(" ", "").replace(",", ".") : digits?.replaceAll(",", "");
  return plain ? { value: Number(plain.replace("−", "-")), unit } : null;
}

/** A column of a screen's texts. It becomes dates, or numbers of one unit, only if every cell in it is one. */
export function typed(header: string, texts: string[], numeric: boolean, language: Language, zone: string): Series {
  const shown = texts.map((text) => (text === "" || text === "—" ? null : text));
  const moments = shown.map((text) => text && moment(text, language));
  if (moments.every((cell, row) => cell || !shown[row])) {
    const timed = moments.some((cell) => cell && typeof cell === "object" && "time" in cell);
    return { header: withUnit(header, timed ? zone : ""), cells: moments };
  }
  const measures = shown.map((text) => (numeric && text ? measure(text, language) : null));
  const units = new Set(measures.flatMap((one) => (one ? [one.unit] : [])));
  if (units.size === 1 && measures.every((one, row) => one || !shown[row]))
    return { header: withUnit(header, [...units][0]), cells: measures.map((one) => one?.value ?? null) };
  return { header, cells: shown };
}

export function withUnit(header: string, unit?: string): string {
  return unit ? `${header} [${unit}]` : header;
}

/** A drawn cell's words by their heading: its own under "", and each minor line under its label, or else `other`. */
export function textsOf(cell: Element, other: string): Map<string, string> {
  const parts = new Map([["", ""]]);
  const add = (key: string, text: string) => parts.set(key, (parts.get(key) ?? "") + text);

  function read(node: Node, key: string) {
    if (!(node instanceof Element)) return void add(key, node.textContent ?? "");
    if (node.matches("button, input, select, style, [aria-hidden=true]")) return;
    const within = node.matches("p[data-size=xs]") ? (node.getAttribute("data-label") ?? other) : key;
    const gap = node.matches("p, div, li, br") ? "\n" : node.matches(".status, svg") ? " " : "";
    add(within, gap + (node.matches("svg") ? (node.getAttribute("aria-label") ?? "") : ""));
    node.childNodes.forEach((child) => read(child, within));
    add(within, gap);
  }
  read(cell, "");
  const lines = (text: string) => text.split("\n").map((line) => line.replace(/\s+/g, " ").trim());
  return new Map([...parts].map(([key, text]) => [key, lines(text).filter(Boolean).join("; ")]));
}
