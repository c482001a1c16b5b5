/** The guide's steps against the rows that the grid already has. */
import type { Schemas } from "../../api/client";
import { entryOf } from "../grid/cells";
import { entryAt, type GridRow } from "../grid/draft";

type Step = Pick<Schemas["GuideStep"], "values" | "rows">;

function rowsFor({ values }: Step, rows: GridRow[]) {
  return rows.filter(
    (row) =>
      row.mark !== "withdraw" &&
      !row.reading?.excluded &&
      Object.entries(values).every(([name, value]) => entryAt(row, name) === entryOf(value)),
  );
}

/** The labels of the rows that a step needs and the grid lacks. */
export function rowsLacking(step: Step, rows: GridRow[]) {
  return Array.from({ length: Math.max(0, step.rows - rowsFor(step, rows).length) }, () => step.values);
}

/** A row that was started for the step and holds nothing else yet. */
export function waitingRow(step: Step, rows: GridRow[]) {
  return rowsFor(step, rows).find((row) =>
    Object.keys({ ...row.reading?.values, ...row.entries }).every((name) => name in step.values || !entryAt(row, name)),
  );
}
