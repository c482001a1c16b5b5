/** Unsaved work, kept as an overlay on the stored readings, so that it can be laid over a newer version of them. */
import type { Schemas } from "../../api/client";
import type { FieldView } from "../../shared/catalogue";
import { type CellValue, entryOf, means } from "./cells";

export type Reading = Schemas["ReadingOut"];
export type Entries = Record<string, string>;
export type Mark = "withdraw" | "exclude" | "include";

export interface Stored {
  version: number;
  fields: FieldView[];
  readings: Reading[];
  units: Record<string, string>;
}

export interface NewRow {
  /** Negative, so that it differs from every stored row's. */
  key: number;
  entries: Entries;
  /** The last stored row at the time when this one was sent to the server. */
  sentAfter?: number;
}

export interface Draft {
  version: number;
  /** By stored row. `base` is the row as the person saw it. */
  edits: Record<number, { base: Record<string, CellValue>; entries: Entries }>;
  added: NewRow[];
  nextKey: number;
  marks: Record<number, Mark>;
  /** Corrected days of measurement, by stored row. */
  days: Record<number, string>;
  /** The unit that each column's numbers were typed in, and the one that was stored at the time. */
  units: Record<string, { unit: string; was?: string }>;
  /** The day on which the added rows were read, if it was stated. */
  measuredOn: string;
  /** The day on which the first of them was typed. */
  typedOn: string;
}

export interface GridRow {
  key: number;
  reading?: Reading;
  entries: Entries;
  mark?: Mark;
}

export const EMPTY_DRAFT: Draft = {
  version: 0,
  edits: {},
  added: [],
  nextKey: -1,
  marks: {},
  days: {},
  units: {},
  measuredOn: "",
  typedOn: "",
};

const NO_ENTRIES: Entries = {};

export function keeping<Value>(record: Record<string, Value>, test: (value: Value, key: string) => unknown) {
  return Object.fromEntries(Object.entries(record).filter(([key, value]) => test(value, key)));
}

export const isFilled = ({ entries }: { entries: Entries }) => Object.keys(entries).length > 0;

/** The stored rows, the added ones, and an empty one to type in. */
export function rowsOf(draft: Draft, { readings }: Stored): GridRow[] {
  return [
    ...readings.map((reading) => ({
      key: reading.row,
      reading,
      entries: draft.edits[reading.row]?.entries ?? NO_ENTRIES,
      mark: draft.marks[reading.row],
    })),
    ...draft.added,
    { key: draft.nextKey, entries: NO_ENTRIES },
  ];
}

/** Rows that are saved on a later day were still read on the day when they were typed. Empty for today. */
export const dayOf = ({ measuredOn, typedOn, added }: Draft) => measuredOn || (added.length > 0 ? typedOn : "");

export const entryAt = (row: GridRow, column: string) => row.entries[column] ?? entryOf(row.reading?.values[column]);

export const unitOf = (draft: Draft, stored: Stored, field: FieldView) =>
  draft.units[field.name]?.unit ?? stored.units[field.name] ?? field.unit ?? "";

export function typedColumns({ added, edits }: Draft): Set<string> {
  return new Set([...added, ...Object.values(edits)].flatMap(({ entries }) => Object.keys(entries)));
}

export function withUnit(draft: Draft, stored: Stored, column: string, unit: string): Draft {
  return { ...draft, units: { ...draft.units, [column]: { unit, was: stored.units[column] } } };
}

/** Columns whose stored readings are given another unit: on purpose, or because they changed under the typed numbers. */
export function unitChanges(draft: Draft, stored: Stored) {
  return stored.fields.flatMap((field) => {
    const [mine, from] = [draft.units[field.name], stored.units[field.name]];
    return mine && from && from !== mine.unit ? [{ field, from, to: mine.unit, clash: from !== mine.was }] : [];
  });
}

export function countChanges(draft: Draft, stored: Stored): number {
  const touched = Object.keys({ ...draft.edits, ...draft.marks, ...draft.days });
  return draft.added.filter(isFilled).length + touched.length + unitChanges(draft, stored).length;
}

/** Writes entries into the rows from `top` down, adding rows as needed. An empty entry clears its cell. */
export function withEntries(draft: Draft, stored: Stored, top: number, block: Entries[]): Draft {
  const next = { ...draft, edits: { ...draft.edits }, added: [...draft.added], units: { ...draft.units } };
  const fields = new Map(stored.fields.map((field) => [field.name, field]));
  block.forEach((entries, offset) => {
    const reading = stored.readings[top + offset];
    if (reading) {
      const before = next.edits[reading.row];
      const differing = keeping({ ...before?.entries, ...entries }, (entry, name) => {
        const field = fields.get(name);
        return field && !means(field, entry, reading.values[name]);
      });
      const seen = Object.fromEntries(Object.keys(entries).map((name) => [name, reading.values[name] ?? null]));
      next.edits[reading.row] = { base: { ...(before?.base ?? reading.values), ...seen }, entries: differing };
    } else {
      const index = top + offset - stored.readings.length;
      const row = next.added[index] ?? { key: next.nextKey--, entries: NO_ENTRIES };
      next.added[index] = { ...row, entries: keeping({ ...row.entries, ...entries }, Boolean) };
    }
    for (const name of Object.keys(entries)) {
      const field = fields.get(name);
      if (field?.kind === "quantity")
        next.units[name] ??= { unit: unitOf(draft, stored, field), was: stored.units[name] };
    }
  });
  const added = next.added.slice(0, next.added.findLastIndex(isFilled) + 1);
  return { ...next, edits: keeping(next.edits, isFilled), added };
}

/** Marks stored rows; without a mark, takes theirs off. Withdrawing a row that was never stored removes it. */
export function withMark(draft: Draft, rows: GridRow[], mark?: Mark): Draft {
  const keys = new Set(rows.map(({ key }) => key));
  const marks = keeping(draft.marks, (_, row) => !keys.has(Number(row)));
  for (const { key, reading } of rows) {
    if (mark && reading && mark !== (reading.excluded ? "exclude" : "include")) marks[key] = mark;
  }
  return {
    ...draft,
    marks,
    added: mark === "withdraw" ? draft.added.filter(({ key }) => !keys.has(key)) : draft.added,
  };
}

/** Whether somebody else has changed a cell since the person typed over it. */
export function clashes(draft: Draft, { key, reading, entries }: GridRow, column: string): boolean {
  return (
    Boolean(reading) &&
    column in entries &&
    entryOf(draft.edits[key]?.base[column]) !== entryOf(reading?.values[column])
  );
}
