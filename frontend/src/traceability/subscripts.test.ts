import { expect, test } from "vitest";

import { splitSubscripts } from "./subscripts";

test("a subscript runs to the end of its letters and digits", () => {
  expect(splitSubscripts("η = 100·P_u/P")).toEqual(["η = 100·P", "u", "/P"]);
  expect(splitSubscripts("h_f1 + Q_max²")).toEqual(["h", "f1", " + Q", "max", "²"]);
});

test("a certificate's number stays as it is", () => {
  expect(splitSubscripts("certificate CAL_2026_AB")).toEqual(["certificate CAL_2026_AB"]);
});
