import { expect, test } from "vitest";

import { rowsLacking, waitingRow } from "./steps";

const STEP = { values: { stroke: 100, series: "steady" }, rows: 3 };
const LABELS = { stroke: "100", series: "steady" };

test("a step asks only for the rows that are not there yet", () => {
  expect(rowsLacking(STEP, [])).toHaveLength(3);
  const rows = [
    { key: -1, entries: { ...LABELS, flow: "5" } },
    { key: -2, entries: { ...LABELS, series: "repeat" } },
    { key: -3, entries: LABELS, mark: "withdraw" as const },
  ];
  expect(rowsLacking(STEP, rows)).toEqual([STEP.values, STEP.values]);
});

test("a row that holds only its labels is found again", () => {
  const read = { key: -1, entries: { ...LABELS, flow: "5" } };
  expect(waitingRow(STEP, [read])).toBeUndefined();
  expect(waitingRow(STEP, [read, { key: -2, entries: { ...LABELS, flow: "" } }])?.key).toBe(-2);
});
