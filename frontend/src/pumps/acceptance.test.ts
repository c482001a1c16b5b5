// Expected values are worked out by hand.
import { expect, test } from "vitest";

import type { ProcedureView } from "../shared/catalogue";
import { applyTolerances, type Band, readPasted, writeCells } from "./acceptance";

test.each([
  ["tabs and decimal commas", "0\t19,5\r\n1,7\t18\r\n"],
  ["a row of headings", "Δp, MPa\tQ\n0\t19.5\n1.7\t18"],
  ["semicolons", "0;19,5\n1,7;18"],
  ["comma-separated values", "0,19.5\n1.7,18"],
  ["rows with their headings", "p\t0\t1.7\nQ\t19.5\t18"],
])("a paste with %s gives two points", (_, text) => {
  expect(readPasted(text)).toEqual([
    [0, 19.5],
    [1.7, 18],
  ]);
});

test("one column of decimal commas is not taken for two", () => {
  expect(readPasted("1,5\n2,5")).toEqual([[1.5], [2.5]]);
});

test("a pasted cell that is not a number stays, to be marked", () => {
  expect(readPasted("1\t2\n3\tn/a")).toEqual([
    [1, 2],
    [3, "n/a"],
  ]);
});

test("cells are written in place, and empty last rows go", () => {
  expect(writeCells([[1, 2]], 0, 1, [[5], [6]])).toEqual([
    [1, 5],
    [null, 6],
  ]);
  expect(
    writeCells(
      [
        [0, 0],
        [3, null],
      ],
      1,
      0,
      [[null]],
    ),
  ).toEqual([[0, 0]]);
});

test("a tolerance set keeps curves, opens the sides it leaves out, and names what does not apply", () => {
  const axes = (name: string) => ({ x: { unit: "m3/h" }, y: { name, unit: "m" } });
  const procedure = { band_quantities: [axes("head"), axes("npsh")] } as ProcedureView;
  const head: Band = { quantity: "head", units: ["L/s", "ft"], curve: [[1, 2]], minus: "1 %", plus: "1 %" };
  const tolerances = ["head", "npsh", "noise"].map((quantity) => ({ quantity, minus: "5 %", plus: null }));

  const applied = applyTolerances(
    { bands: [head] },
    { id: 1, version: 1, name: "A", rule: "guarded", tolerances },
    procedure,
  );

  expect(applied).toEqual({
    skipped: ["noise"],
    acceptance: {
      rule: "guarded",
      bands: [
        { quantity: "head", units: ["L/s", "ft"], curve: [[1, 2]], minus: "5 %" },
        { quantity: "npsh", units: ["m3/h", "m"], curve: [], minus: "5 %" },
      ],
    },
  });
});
