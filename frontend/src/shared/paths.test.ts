// Expected values are worked out by hand.
import { expect, test } from "vitest";

import { getAt, merge, setAt } from "./paths";

test("a path leads through lists and through keys that hold dots", () => {
  const form = { acceptance: { "gost17335.performance": { bands: [{ minus: "5 %" }] } } };
  expect(getAt(form, "acceptance.gost17335.performance.bands.0.minus")).toBe("5 %");
  expect(getAt(form, "acceptance.gost17335.performance.bands.1.minus")).toBeUndefined();
});

test("an emptied value takes its emptied section with it, but zero and false stay", () => {
  expect(setAt({ rig: { bore: "5 mm" }, name: "A" }, "rig.bore", "")).toEqual({ name: "A" });
  expect(setAt({}, "rig.cell", false)).toEqual({ rig: { cell: false } });
  expect(setAt({}, "ratio", 0)).toEqual({ ratio: 0 });
});

test("edits of different fields are both kept, with the newer version's number", () => {
  const base = { version: 1, name: "A", rig: { bore: "5 mm", arm: "1 m" } };
  const mine = { version: 1, name: "B", rig: { bore: "5 mm" } };
  const theirs = { version: 2, name: "A", rig: { bore: "6 mm", arm: "1 m", ratio: 2 } };
  expect(merge(base, mine, theirs)).toEqual({
    value: { version: 2, name: "B", rig: { bore: "6 mm", ratio: 2 } },
    clashes: [],
  });
});

test("where both changed a value the user's stays, and the clash is named", () => {
  const merged = merge(
    { rig: { bore: "5" }, bands: [1] },
    { rig: { bore: "6" }, bands: [2] },
    { rig: { bore: "7" }, bands: [1, 3] },
  );
  expect(merged).toEqual({
    value: { rig: { bore: "6" }, bands: [2] },
    clashes: [
      { path: "rig.bore", theirs: "7" },
      { path: "bands", theirs: [1, 3] },
    ],
  });
});
