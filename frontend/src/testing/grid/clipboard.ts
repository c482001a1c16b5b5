/** Blocks of cells, as spreadsheets put them on the clipboard. */
import type { FieldView } from "../../shared/catalogue";
import { parseNumber } from "../../shared/numbers";
import { isAmbiguous, isNumeric, type Notation, readEntry, showEntry, toEntry } from "./cells";
import type { Entries } from "./draft";

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/y;

export function splitBlock(clipboard: string): string[][] {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  const cell = new RegExp(CELL);
  const block: string[][] = [[]];
  for (let found = cell.exec(text); found; found = found[3] ? cell.exec(text) : null) {
    block.at(-1)?.push(found[1]?.replaceAll('""', '"') ?? found[2] ?? "");
    if (found[3] === "\n") block.push([]);
  }
  return block;
}

export function joinBlock(block: string[][]): string {
  const quoted = (cell: string) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return block.map((row) => row.map(quoted).join("\t")).join("\n");
}

/** A cell for another program. Text that a spreadsheet would run as a formula is marked as text. */
export function exported(field: FieldView, entry: string, notation: Notation): string {
  const text = showEntry(field, entry, notation);
  return /^[=+\-@]/.test(text) && parseNumber(text) === null ? `'${text}` : text;
}

export type Paste =
  | { kind: "headers" }
  | { kind: "too_wide"; width: number }
  /** If `doubtful`, a number or date could be read in two ways, and its entry is left as a fault. */
  | { kind: "cells"; block: Entries[]; doubtful: boolean };

function hasHeaders([first = [], ...rest]: string[][], targets: FieldView[], fields: FieldView[]): boolean {
  const names = new Set(fields.flatMap(({ name, label }) => [name, label.toLowerCase()]));
  const isName = (cell: string) => names.has(cell.trim().toLowerCase());
  const isMisplacedWord = (cell: string, index: number) => {
    const target = targets[index];
    return /^\P{N}*\p{L}/u.test(cell) && (!target || isNumeric(target) || target.kind === "datetime");
  };
  return rest.length > 0 && (first.some(isMisplacedWord) || first.every(isName));
}

/** Understands a block that is pasted with its first column at `targets[0]`. It guesses nothing. */
export function planPaste(block: string[][], targets: FieldView[], fields: FieldView[], notation: Notation): Paste {
  if (hasHeaders(block, targets, fields)) return { kind: "headers" };
  const width = block.reduce((most, row) => Math.max(most, row.findLastIndex((cell) => cell.trim()) + 1), 0);
  if (width > targets.length) return { kind: "too_wide", width };

  const numbers = block.flatMap((row) => row.filter((_, index) => targets[index] && isNumeric(targets[index])));
  const commas = numbers.some((cell) => cell.includes(",") && !isAmbiguous(cell) && parseNumber(cell) !== null);
  const points = numbers.some((cell) => cell.includes("."));
  let doubtful = false;
  const entries = block.map((row) =>
    Object.fromEntries(
      targets.slice(0, row.length).map((field, index) => {
        const text = row[index]?.trim() ?? "";
        // Beside decimal commas, the point of "1.450" may part thousands.
        const asComma = text.replace(".", ",");
        const suspect = isNumeric(field) && commas && points && isAmbiguous(asComma);
        const entry = suspect ? asComma : toEntry(field, text, notation, commas && !points);
        const { fault } = readEntry(field, entry);
        doubtful ||=
          fault === "ambiguous" || fault === "datetime" || (fault === "number" && /^\W?[\d\s.,']+$/.test(text));
        return [field.name, entry];
      }),
    ),
  );
  return { kind: "cells", block: entries, doubtful };
}
