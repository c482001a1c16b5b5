/** A record's `acceptance` section as its editor holds it. */
import type { Schemas } from "../api/client";
import type { Catalogue, FieldView, ProcedureView } from "../shared/catalogue";
import { parseNumber } from "../shared/numbers";

export const RULES = ["guarded", "simple", "widened"] as const;
export const LIMITS = "acceptance.limits.";

/** Text is something typed that is not a number. */
export type Coordinate = number | string | null;
export type Point = [x: Coordinate, y: Coordinate];

export type Band = { quantity: string; units: [x: string, y: string]; curve: Point[]; minus?: string; plus?: string };
export type Acceptance = { rule?: (typeof RULES)[number]; limits?: Record<string, unknown>; bands?: Band[] };

export const limitsOf = (procedure: ProcedureView): FieldView[] =>
  procedure.settings.filter(({ name }) => name.startsWith(LIMITS));
export const axesOf = (procedure: ProcedureView, band: Band) =>
  procedure.band_quantities.find(({ y }) => y.name === band.quantity);
export const suits = (procedure: ProcedureView, kind: unknown) =>
  !kind || procedure.pump_kinds.length === 0 || procedure.pump_kinds.includes(String(kind));

/** Every result that some procedure lets carry a band, once. */
export function bandResults(catalogue?: Catalogue): { value: string; label: string }[] {
  const results = catalogue?.procedures.flatMap((procedure) => procedure.band_quantities.map(({ y }) => y)) ?? [];
  return [...new Map(results.map(({ name, label }) => [name, { value: name, label }])).values()];
}

export function emptyBand({ x, y }: Schemas["BandQuantity"]): Band {
  return { quantity: y.name, units: [x.unit ?? "", y.unit ?? ""], curve: [] };
}

export function isDrawable({ curve, minus, plus }: Band): boolean {
  return Boolean(minus || plus) && curve.length > 0 && curve.flat().every((value) => typeof value === "number");
}

/** The curve with cells written from one position on, as in a spreadsheet. Empty rows at its end are dropped. */
export function writeCells(curve: Point[], row: number, column: number, cells: Coordinate[][]): Point[] {
  const written = Array.from({ length: Math.max(curve.length, row + cells.length) }, (_, index): Point => {
    const point: Point = [...(curve[index] ?? [null, null])];
    cells[index - row]?.forEach((cell, offset) => (point[column + offset] = cell));
    return point;
  });
  return written.slice(0, written.findLastIndex((point) => point.some((cell) => cell !== null)) + 1);
}

/** Cells copied from a spreadsheet or a CSV file, without a row of headings. Two long rows are turned into columns. */
export function readPasted(text: string): Coordinate[][] {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
  // Commas part the cells only where the numbers plainly have decimal points.
  const separator =
    ["\t", ";"].find((mark) => text.includes(mark)) ?? (text.includes(".") && text.includes(",") ? "," : "\n");
  let rows = lines.map((line) =>
    line.split(separator).map((cell) => (cell.trim() ? (parseNumber(cell) ?? cell.trim()) : null)),
  );
  const [first = [], second = []] = rows;
  if (rows.length === 2 && first.length > 2) rows = first.map((cell, index) => [cell, second[index] ?? null]);
  return rows.length > 1 && rows[0]?.every((cell) => typeof cell !== "number") ? rows.slice(1) : rows;
}

/** Gives each band the set's tolerances for its result, and starts a band for each result that has none. */
export function applyTolerances(acceptance: Acceptance, set: Schemas["ToleranceSetOut"], procedure: ProcedureView) {
  let bands = acceptance.bands ?? [];
  const skipped: string[] = [];
  for (const { quantity, minus, plus } of set.tolerances) {
    const axes = procedure.band_quantities.find(({ y }) => y.name === quantity);
    if (!axes) skipped.push(quantity);
    else if (!bands.some((band) => band.quantity === quantity)) bands = [...bands, emptyBand(axes)];
    bands = bands.map((band) =>
      band.quantity === quantity ? { ...band, minus: minus || undefined, plus: plus || undefined } : band,
    );
  }
  return { acceptance: { ...acceptance, rule: set.rule ?? acceptance.rule, bands }, skipped };
}
