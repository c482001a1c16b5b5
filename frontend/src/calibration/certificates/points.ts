/** A certificate's points while they are being entered. */
import type { Schemas } from "../../api/client";
import type { Language } from "../../i18n";
import { parseNumber, showNumber } from "../../shared/numbers";
import { isAmbiguous } from "../../testing/grid/cells";

export const STAGES = ["as_found", "as_left"] as const;
export type Stage = (typeof STAGES)[number];

export const COLUMNS = ["reference", "indicated", "uncertainty", "k"] as const;
export type PointColumn = (typeof COLUMNS)[number];

/** Text that is not a number stays as it was typed. */
export type Cell = number | string | null;
export type Row = Record<PointColumn, Cell>;

export const MOST_POINTS = 200;
export const USUAL_K = 2;
export const BLANK: Row = { reference: null, indicated: null, uncertainty: null, k: null };

export const isBlank = (row: Row) => COLUMNS.every((column) => row[column] === null);

export function rowOf(point: Partial<Record<PointColumn, unknown>>): Row {
  const cell = (column: PointColumn) => (typeof point[column] === "number" ? point[column] : null);
  return { reference: cell("reference"), indicated: cell("indicated"), uncertainty: cell("uncertainty"), k: cell("k") };
}

export function isSound(column: PointColumn, cell: Cell): boolean {
  if (typeof cell !== "number") return cell === null && column === "k";
  if (column === "k") return cell >= 1 && cell <= 20;
  return Math.abs(cell) <= 1e12 && (column !== "uncertainty" || cell > 0);
}

/** Undefined until the row is complete and sound. */
export function pointOf(row: Row) {
  if (!COLUMNS.every((column) => isSound(column, row[column]))) return undefined;
  return { ...row, k: row.k ?? USUAL_K } as Record<PointColumn, number>;
}

export const pointsOf = (rows: Row[]) => rows.flatMap((row) => pointOf(row) ?? []);

export const firstFaulty = (rows: Row[]) => rows.findIndex((row) => !isBlank(row) && !pointOf(row));

export function writeCells(rows: Row[], top: number, left: number, cells: Cell[][]): Row[] {
  const written = Array.from({ length: Math.max(rows.length, top + cells.length) }, (_, index) => {
    const row = { ...(rows[index] ?? BLANK) };
    cells[index - top]?.forEach((cell, offset) => {
      const column = COLUMNS[left + offset];
      if (column) row[column] = cell;
    });
    return row;
  });
  return written.slice(0, written.findLastIndex((row) => !isBlank(row)) + 1);
}

/** A pasted block as cells, if it is all numbers and fits from column `left` on. An ambiguous one stays as text. */
export function pastedCells(block: string[][], left: number): Cell[][] | undefined {
  const plain = (text: string) => !text.trim() || parseNumber(text) !== null;
  const fits =
    block.length <= MOST_POINTS && block.every((row) => left + row.length <= COLUMNS.length && row.every(plain));
  return fits ? block.map((row) => row.map((text) => (isAmbiguous(text) ? text : parseNumber(text)))) : undefined;
}

const decimalsOf = (value: number) => {
  const [digits = "", exponent] = value.toExponential().split("e");
  return Math.min(20, Math.max(0, (digits.split(".")[1]?.length ?? 0) - Number(exponent)));
};

/** The decimals that show each of these numbers in full, so that a column lines up. */
export const commonDecimals = (values: number[]) => Math.max(0, ...values.map(decimalsOf));

/** Without the noise of binary subtraction. */
export function errorOf({ reference, indicated }: Pick<Schemas["PointOut"], "reference" | "indicated">): number {
  return Number((indicated - reference).toFixed(commonDecimals([reference, indicated])));
}

export function showFigure(
  value: number,
  language: Language,
  { signed = false, decimals = decimalsOf(value) } = {},
): string {
  const sign = value < 0 ? "−" : signed && value > 0 ? "+" : "";
  return sign + showNumber(Math.abs(value).toFixed(decimals), language);
}

/** The last day of a calibration interval. A month that lacks the day ends it at its own last day, less one. */
export function lastValidDay(calibratedOn: string, months: number): string {
  const [year = 0, month = 1, day = 1] = calibratedOn.split("-").map(Number);
  if (year < 1900 || year > 9000) return "";
  const length = new Date(Date.UTC(year, month + months, 0)).getUTCDate();
  return new Date(Date.UTC(year, month - 1 + months, Math.min(day, length) - 1)).toISOString().slice(0, 10);
}
