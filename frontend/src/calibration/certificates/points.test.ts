/** Expected values are worked by hand. */
import { expect, test } from "vitest";

import {
  BLANK,
  commonDecimals,
  errorOf,
  firstFaulty,
  lastValidDay,
  pastedCells,
  pointsOf,
  showFigure,
  writeCells,
} from "./points";

test.each([
  ["2026-03-02", 12, "2027-03-01"],
  ["2026-01-01", 12, "2026-12-31"],
  ["2026-08-31", 6, "2027-02-27"],
  ["2024-02-29", 12, "2025-02-27"],
  ["0002-03-01", 12, ""],
  ["", 12, ""],
])("calibrated on %s for %i months holds until %s", (day, months, last) => {
  expect(lastValidDay(day, months)).toBe(last);
});

test("only plain numbers that fit go straight into the grid", () => {
  expect(pastedCells([["10", "10,05", "0.02", ""]], 0)).toEqual([[10, 10.05, 0.02, null]]);
  expect(pastedCells([["10", "10.05", "0.02"]], 2)).toBeUndefined();
  expect(pastedCells([["Reference", "Error"]], 0)).toBeUndefined();
  expect(pastedCells([["1,450", "1451"]], 0)).toEqual([["1,450", 1451]]);
});

test("a blank row is passed over, and a half-filled one is a fault", () => {
  const rows = writeCells([], 1, 0, [[0, 0.1, 0.02]]);
  expect(rows[0]).toEqual(BLANK);
  expect(pointsOf(rows)).toEqual([{ reference: 0, indicated: 0.1, uncertainty: 0.02, k: 2 }]);
  expect(firstFaulty(rows)).toBe(-1);
  expect(firstFaulty(writeCells(rows, 1, 2, [[0]]))).toBe(1);
  expect(firstFaulty(writeCells(rows, 2, 0, [[5, 5.1]]))).toBe(2);
});

test("figures keep their digits", () => {
  expect(errorOf({ reference: 33.098, indicated: 33.17 })).toBe(0.072);
  expect(commonDecimals([1500, 0.25, 1e-7])).toBe(7);
  expect(showFigure(-0.5, "ru", { decimals: 2 })).toBe("−0,50");
  expect(showFigure(1e-7, "en", { signed: true })).toBe("+0.0000001");
});
