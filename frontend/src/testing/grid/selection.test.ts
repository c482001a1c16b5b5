import { expect, test } from "vitest";

import { moved, rangeOf, tabbed } from "./selection";

const SIZE = { rows: 40, columns: 4 };

test.each([
  ["ArrowDown", false, 3, 1],
  ["ArrowDown", true, 39, 1],
  ["ArrowLeft", true, 2, 0],
  ["PageUp", false, 0, 1],
  ["End", false, 2, 3],
  ["End", true, 39, 3],
  ["Home", true, 0, 0],
])("%s, with Ctrl %s, stays inside the grid", (key, far, row, column) => {
  expect(moved({ row: 2, column: 1 }, key, far, SIZE)).toEqual({ row, column });
});

test("Tab runs on into the next row, and out at either end", () => {
  expect(tabbed({ row: 2, column: 3 }, false, SIZE)).toEqual({ row: 3, column: 0 });
  expect(tabbed({ row: 0, column: 0 }, true, SIZE)).toBeUndefined();
  expect(tabbed({ row: 39, column: 3 }, false, SIZE)).toBeUndefined();
});

test("a selection may be drawn backwards", () => {
  expect(rangeOf({ row: 5, column: 0 }, { row: 1, column: 2 })).toEqual({ top: 1, bottom: 5, left: 0, right: 2 });
});
