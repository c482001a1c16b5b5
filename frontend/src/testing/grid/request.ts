/** A draft as the server takes it, and the server's refusals as faults of cells. */
import type { FieldError, Schemas } from "../../api/client";
import type { FieldView } from "../../shared/catalogue";
import { type CellFault, type CellValue, entryOf, readEntry } from "./cells";
import {
  dayOf,
  type Draft,
  type Entries,
  isFilled,
  keeping,
  type Mark,
  rowsOf,
  type Stored,
  typedColumns,
  unitChanges,
} from "./draft";

export interface Place {
  key: number;
  column?: string;
}

export type Correction =
  | { kind: "cell"; position: number; field: FieldView; from: string; to: string }
  | { kind: Mark; position: number }
  | { kind: "day"; position: number; from: string; to: string }
  | { kind: "unit"; field: FieldView; from: string; to: string };

function valuesOf(fields: FieldView[], entries: Entries): Record<string, CellValue> {
  return Object.fromEntries(
    fields
      .filter(({ name }) => name in entries)
      .map((field) => [field.name, readEntry(field, entries[field.name] ?? "").value]),
  );
}

/** Entries that are not values of their columns. A draft that has any is not sent. */
export function unreadable(draft: Draft, stored: Stored): (Required<Place> & { fault: CellFault })[] {
  return rowsOf(draft, stored)
    .filter((row) => isFilled(row) && row.mark !== "withdraw")
    .flatMap(({ key, entries }) =>
      stored.fields.flatMap((field) => {
        const { fault } = readEntry(field, entries[field.name] ?? "");
        return fault ? [{ key, column: field.name, fault }] : [];
      }),
    );
}

/** What the draft alters in stored rows, and so needs a reason. Filling in an empty cell alters nothing. */
export function correctionsOf(draft: Draft, stored: Stored): Correction[] {
  const found: Correction[] = unitChanges(draft, stored).map((change) => ({ kind: "unit", ...change }));
  stored.readings.forEach(({ row, values, taken_at }, index) => {
    const [position, mark, day, edit] = [index + 1, draft.marks[row], draft.days[row], draft.edits[row]];
    if (mark) found.push({ kind: mark, position });
    if (mark === "withdraw") return;
    if (day) found.push({ kind: "day", position, from: taken_at, to: day });
    for (const field of edit ? stored.fields : []) {
      const [from, to] = [entryOf(values[field.name]), edit?.entries[field.name]];
      if (from && to !== undefined) found.push({ kind: "cell", position, field, from, to });
    }
  });
  return found;
}

export function requestOf(draft: Draft, stored: Stored, reason: string) {
  const added = draft.added.filter(isFilled);
  const changed = stored.readings.filter(
    ({ row }) => (row in draft.edits || row in draft.days) && draft.marks[row] !== "withdraw",
  );
  const marks = Object.entries(draft.marks).map(([row, mark]) => ({ row: Number(row), mark }));
  const typed = typedColumns(draft);
  const units = Object.entries(draft.units).filter(([name]) => typed.has(name) || name in stored.units);
  const body: Schemas["ReadingsEdit"] = {
    version: stored.version,
    units: Object.fromEntries(units.map(([name, { unit }]) => [name, unit])),
    add: added.map(({ entries }) => valuesOf(stored.fields, entries)),
    change: changed.map(({ row, values }) => ({
      row,
      values: keeping(
        { ...values, ...valuesOf(stored.fields, draft.edits[row]?.entries ?? {}) },
        (value) => value !== null,
      ),
      measured_on: draft.days[row],
    })),
    withdraw: marks.filter(({ mark }) => mark === "withdraw").map(({ row }) => row),
    exclude: marks
      .filter(({ mark }) => mark !== "withdraw")
      .map(({ row, mark }) => ({ row, excluded: mark === "exclude" })),
    measured_on: dayOf(draft) || undefined,
    reason,
  };

  function placeOf({ field }: FieldError): Place | undefined {
    const [part, index, column] = (field ?? "").split(".");
    const key =
      part === "add" ? added[Number(index)]?.key : part === "change" ? changed[Number(index)]?.row : undefined;
    // Validation of the request itself names a changed cell `change.INDEX.values.COLUMN`.
    return key === undefined ? undefined : { key, column: column === "values" ? field?.split(".")[3] : column };
  }
  return { body, placeOf };
}
