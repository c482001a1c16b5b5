// Expected values are worked out by hand.
import { expect, test } from "vitest";

import { parseNumber, showQuantity, splitQuantity } from "./numbers";

test.each([
  ["1450", 1450],
  ["1,6", 1.6],
  [" −0,026 ", -0.026],
  ["1 450,5", 1450.5],
  ["1\u00a0000\u00a0000", 1e6],
  ["１２。５", 12.5],
  ["2e-3", 0.002],
  [".5", 0.5],
  ["0", 0],
])("%j is read as %d", (text, expected) => expect(parseNumber(text)).toBe(expected));

test.each(["", " ", "1,450.5", "1,2,3", "1 2", "12 kPa", "0x10", "Infinity", "1e999", "-", "10²"])(
  "%j is not a number",
  (text) => expect(parseNumber(text)).toBeNull(),
);

test.each([
  ["1450 rpm", "1450", "rpm"],
  ["24 1/s", "24", "1/s"],
  ["5%", "5", "%"],
  ["-1.5e-3 MPa", "-1.5e-3", "MPa"],
  ["12", "12", ""],
  ["fast rpm", "fast", "rpm"],
])("%j splits into %j and %j", (quantity, digits, unit) => expect(splitQuantity(quantity)).toEqual({ digits, unit }));

test("a quantity is shown unrounded, with the language's decimal sign and unit", () => {
  expect(showQuantity("0.026 m3/h", [{ value: "m3/h", label: "м³/ч" }], "ru")).toBe("0,026\u00a0м³/ч");
});
