/** The cursor, the selection and their movement. */

export interface Position {
  row: number;
  column: number;
}

export interface Size {
  rows: number;
  columns: number;
}

export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

const PAGE = 15;
const STEPS: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE, 0],
  PageDown: [PAGE, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

export function within({ row, column }: Position, size: Size): Position {
  const clamp = (index: number, count: number) => Math.max(0, Math.min(index, count - 1));
  return { row: clamp(row, size.rows), column: clamp(column, size.columns) };
}

export function rangeOf(a: Position, b: Position): Range {
  return {
    top: Math.min(a.row, b.row),
    bottom: Math.max(a.row, b.row),
    left: Math.min(a.column, b.column),
    right: Math.max(a.column, b.column),
  };
}

/** Where a key leads, if it is one that moves. With `far` (Ctrl) it goes to the edge, and Home and End to a corner. */
export function moved(from: Position, key: string, far: boolean, size: Size): Position | undefined {
  const step = STEPS[key];
  if (!step) return undefined;
  const [down, right] = far ? step.map((by) => by && by * Infinity) : step;
  const corner = far && (key === "Home" || key === "End");
  return within({ row: from.row + ((corner ? right : down) ?? 0), column: from.column + (right ?? 0) }, size);
}

/** The next or previous cell in reading order; nothing past either end, where Tab leaves the grid. */
export function tabbed({ row, column }: Position, back: boolean, size: Size): Position | undefined {
  const index = row * size.columns + column + (back ? -1 : 1);
  if (index < 0 || index >= size.rows * size.columns) return undefined;
  return { row: Math.floor(index / size.columns), column: index % size.columns };
}
