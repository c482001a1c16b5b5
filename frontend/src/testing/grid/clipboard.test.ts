import { expect, test } from "vitest";

import { exported, joinBlock, planPaste, splitBlock } from "./clipboard";
import { AT, FIELDS, FLOW, notationOf, REMARK, SERIES, SPEED } from "./fixtures";

const paste = (text: string, targets = [FLOW, SPEED], language: "en" | "ru" = "en") =>
  planPaste(splitBlock(text), targets, FIELDS, notationOf(language));

test("a block keeps its empty cells, quotes and line breaks", () => {
  const block = [
    ["1", "", 'a 2" pipe'],
    ["", "two\nlines", ""],
  ];
  expect(splitBlock(`${joinBlock(block)}\r\n`)).toEqual(block);
  expect(splitBlock('"open\t2\r\n3\t4')).toEqual([
    ['"open', "2"],
    ["3", "4"],
  ]);
});

test("decimal commas are understood where one number shows them to be such", () => {
  expect(paste("−0,5\t1 450\n1,262\t")).toEqual({
    kind: "cells",
    doubtful: false,
    block: [
      { flow: "-0.5", speed: "1450" },
      { flow: "1.262", speed: "" },
    ],
  });
});

test.each(["5\t1,450", "0.5\t1,450", "0,5\t1.450", "2\t1,450.5"])("%j is doubtful in every language", (text) => {
  expect(paste(text)).toMatchObject({ doubtful: true });
  expect(paste(text, [FLOW, SPEED], "ru")).toMatchObject({ doubtful: true });
});

test("a date that could be day or month first is doubtful", () => {
  expect(paste("03/04/2026 10:00\t5", [AT, FLOW])).toMatchObject({ doubtful: true });
});

test.each(["Q, л/с\tn\n1\t2", "流量\t转速\n1\t2", "1\t2\tExtra\n1\t2\t3"])("%j has headers", (text) => {
  expect(paste(text)).toEqual({ kind: "headers" });
});

test("words in columns of words are no headers", () => {
  expect(paste("Rising\tspeed\t5\nRepeated\t\t6", [SERIES, REMARK, FLOW])).toMatchObject({
    block: [{ series: "rising", remark: "speed", flow: "5" }, { series: "repeat" }],
  });
});

test("a block that does not fit is refused, not cut", () => {
  expect(paste("1\t2\t3")).toEqual({ kind: "too_wide", width: 3 });
  expect(paste("1\t2\t")).toMatchObject({ kind: "cells" });
});

test("copied text cannot run as a formula, and a negative number stays a number", () => {
  expect(exported(REMARK, "=SUM(A1)", notationOf("en"))).toBe("'=SUM(A1)");
  expect(exported(FLOW, "-1.5", notationOf("ru"))).toBe("-1,5");
});
