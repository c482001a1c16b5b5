// The expected values are worked out independently; Berlin is UTC+1 in winter and UTC+2 from 29 March 2026.
import { expect, test } from "vitest";

import type { FieldView } from "../../shared/catalogue";
import { means, type Notation, readEntry, showEntry, toEntry } from "./cells";
import { AT, COUNT, FLOW, NORMAL, notationOf, REMARK, SERIES } from "./fixtures";

const typed = (field: FieldView, text: string, language: Notation["language"] = "en") =>
  readEntry(field, toEntry(field, text, notationOf(language)));

test.each([
  ["12.5", 12.5],
  ["12,5", 12.5],
  ["−0,035", -0.035],
  ["1 450", 1450],
  ["１２．５", 12.5],
  ["1e-3", 0.001],
  ["0", 0],
  [" ", null],
])("%s is a number", (text, value) => expect(typed(FLOW, text)).toEqual({ value }));

test.each([
  ["12 bar", "number"],
  ["1,234.5", "number"],
  ["1e999", "number"],
  ["0x10", "number"],
  ["1,450", "ambiguous"],
])("%s is kept as it was typed, with a fault", (text, fault) =>
  expect(typed(FLOW, text)).toEqual({ value: text, fault }),
);

test("a comma typed in Russian is a decimal sign, and stays one in another language", () => {
  const entry = toEntry(FLOW, "1,450", notationOf("ru"));
  expect(readEntry(FLOW, entry)).toEqual({ value: 1.45 });
  expect([showEntry(FLOW, entry, notationOf("ru")), showEntry(FLOW, entry, notationOf("en"))]).toEqual([
    "1,450",
    "1.450",
  ]);
});

test("counts are whole, and text stays text", () => {
  expect(typed(COUNT, "2.5").fault).toBe("integer");
  expect(typed(REMARK, "1,5")).toEqual({ value: "1,5" });
});

test("an answer is taken from its first letters only if they fit no other", () => {
  expect(typed(SERIES, "ri")).toEqual({ value: "rising" });
  expect(typed(SERIES, "r").fault).toBe("choice");
  expect(["y", "НЕТ", "是", "FALSE"].map((text) => typed(NORMAL, text).value)).toEqual([true, false, true, false]);
  expect(typed(NORMAL, "maybe").fault).toBe("choice");
});

test.each([
  ["2026-03-28 14:05", "2026-03-28T13:05:00+00:00"],
  ["29.03.2026 14:05:30", "2026-03-29T12:05:30+00:00"],
  ["2026/3/9 7:00", "2026-03-09T06:00:00+00:00"],
])("%s is the laboratory's time", (text, value) => expect(typed(AT, text)).toEqual({ value }));

test.each(["2026-03-29 02:30", "2026-02-30 10:00", "03/04/2026 10:00", "2026-03-28", "25:00"])(
  "%s is no certain time",
  (text) => expect(typed(AT, text).fault).toBe("datetime"),
);

test("a stored time is shown on the laboratory's clock, and retyping it changes nothing", () => {
  const stored = "2026-07-01T20:00:00+08:00";
  const shown = showEntry(AT, stored, notationOf("en"));
  expect(shown).toBe("2026-07-01 14:00");
  expect(means(AT, toEntry(AT, shown, notationOf("en")), stored)).toBe(true);
});
