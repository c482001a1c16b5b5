import { useState } from "react";

import type { FieldView } from "../../shared/catalogue";
import type { GridRow } from "./draft";
import { type Position, rangeOf, within } from "./selection";

interface Pinned extends Position {
  key?: number;
  name?: string;
}

/** The selection. It holds on to its rows and columns when a colleague's readings arrive above or beside them. */
export function useCursor(rows: GridRow[], columns: FieldView[], firstRow: number) {
  const origin: Pinned = { row: firstRow, column: 0, key: rows[firstRow]?.key };
  const [state, setState] = useState({ active: origin, far: origin, moves: 0 });
  const size = { rows: rows.length, columns: columns.length };

  function find({ row, column, key, name }: Pinned): Position {
    const rowNow = rows[row]?.key === key ? row : rows.findIndex((one) => one.key === key);
    const columnNow = columns.findIndex((one) => one.name === name);
    return within({ row: rowNow < 0 ? row : rowNow, column: columnNow < 0 ? column : columnNow }, size);
  }
  const pin = (at: Position): Pinned => ({
    row: at.row,
    column: at.column,
    key: rows[at.row]?.key,
    name: columns[at.column]?.name,
  });

  const [active, far] = [find(state.active), find(state.far)];
  // A row that has just been stored has a new key, and one that has just been added had none.
  if (rows[active.row]?.key !== state.active.key || rows[far.row]?.key !== state.far.key) {
    setState({ ...state, active: pin(active), far: pin(far) });
  }
  return {
    active,
    /** The selection's corner opposite the active cell. */
    far,
    size,
    range: rangeOf(active, far),
    /** Counts the person's own movements, after each of which the grid scrolls to `far`. */
    moves: state.moves,
    select: (at: Position, to = at, scroll = true) =>
      setState({ active: pin(at), far: pin(to), moves: state.moves + Number(scroll) }),
  };
}

export type Cursor = ReturnType<typeof useCursor>;
