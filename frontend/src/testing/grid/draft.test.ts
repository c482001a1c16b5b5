import { describe, expect, test } from "vitest";

import {
  clashes,
  countChanges,
  type Draft,
  EMPTY_DRAFT,
  type Entries,
  rowsOf,
  unitChanges,
  withEntries,
  withMark,
  withUnit,
} from "./draft";
import { ME, reading, storedAs } from "./fixtures";
import { afterSaving, markSent, rebase } from "./rebase";
import { correctionsOf, requestOf, unreadable } from "./request";

const [FIRST, SECOND] = [reading(1, { flow: 5 }), reading(4, { flow: 6, remark: "warm" })];
const STORED = storedAs(1, [FIRST, SECOND]);
const typing = (top: number, ...block: Entries[]) => withEntries(rebase(EMPTY_DRAFT, STORED, ME), STORED, top, block);
const bodyOf = (draft: Draft, stored = STORED) => requestOf(draft, stored, "").body;

describe("a draft", () => {
  test("changes whole stored rows, adds the rest, and states the units", () => {
    expect(
      bodyOf(typing(1, { flow: "6.5", remark: "" }, {}, { flow: "0", speed: "900", normal: "false" })),
    ).toMatchObject({
      version: 1,
      units: { flow: "L/s", speed: "rpm" },
      change: [{ row: 4, values: { flow: 6.5 } }],
      add: [{ flow: 0, speed: 900, normal: false }],
    });
  });

  test("is empty again when a cell gets its stored value back", () => {
    const draft = withEntries(typing(0, { flow: "7" }, {}, { flow: "1" }), STORED, 0, [
      { flow: "5.0" },
      {},
      { flow: "" },
    ]);
    expect(countChanges(draft, STORED)).toBe(0);
    expect(rowsOf(draft, STORED)).toHaveLength(3);
  });

  test("dates its new rows by the day when they were typed, unless another is stated", () => {
    const draft = { ...typing(2, { flow: "7" }), typedOn: "2026-03-01" };
    expect(bodyOf(draft).measured_on).toBe("2026-03-01");
    expect(bodyOf({ ...draft, measuredOn: "2026-02-27" }).measured_on).toBe("2026-02-27");
  });

  test("needs a reason to alter a cell or a stored unit, but not to fill in a cell", () => {
    expect(correctionsOf(typing(0, { speed: "900" }), STORED)).toEqual([]);
    expect(correctionsOf(withUnit(typing(1, { flow: "7" }), STORED, "flow", "m3/h"), STORED)).toMatchObject([
      { kind: "unit", from: "L/s", to: "m3/h" },
      { kind: "cell", position: 2, from: "6", to: "7" },
    ]);
  });

  test("withdraws a stored row, and just drops a new one", () => {
    const draft = typing(1, { flow: "x" }, { flow: "8" });
    const marked = withMark(draft, rowsOf(draft, STORED).slice(1), "withdraw");
    expect(bodyOf(marked)).toMatchObject({ withdraw: [4], change: [], add: [] });
    expect([unreadable(draft, STORED), unreadable(marked, STORED)]).toEqual([
      [{ key: 4, column: "flow", fault: "number" }],
      [],
    ]);
  });

  test("finds the cell of a refusal, though empty rows are not sent", () => {
    const draft = typing(1, { flow: "-1" }, {}, { flow: "-2" });
    const { placeOf } = requestOf(draft, STORED, "");
    expect(placeOf({ field: "add.0.flow", message: "" })).toEqual({ key: draft.added[1]?.key, column: "flow" });
    expect(placeOf({ field: "change.0.flow", message: "" })).toEqual({ key: 4, column: "flow" });
    expect(placeOf({ field: "measured_on", message: "" })).toBeUndefined();
  });
});

describe("over a newer version", () => {
  test("a colleague's cells and rows are kept beside mine", () => {
    const newer = storedAs(2, [reading(1, { flow: 5, remark: "theirs" }), SECOND, reading(5, { flow: 9 })]);
    const draft = rebase(typing(0, { speed: "900" }, {}, { flow: "9" }), newer, ME);
    expect(bodyOf(draft, newer)).toMatchObject({
      version: 2,
      change: [{ row: 1, values: { flow: 5, remark: "theirs", speed: 900 } }],
      add: [{ flow: 9 }],
    });
  });

  test("a cell that both changed is a clash, and a correction of their value", () => {
    const newer = storedAs(2, [reading(1, { flow: 5, speed: 880 }), SECOND]);
    const draft = rebase(typing(0, { speed: "900" }), newer, ME);
    expect(rowsOf(draft, newer).map((row) => clashes(draft, row, "speed"))).toEqual([true, false, false]);
    expect(correctionsOf(draft, newer)).toMatchObject([{ from: "880", to: "900" }]);
  });

  test("an edited row that was withdrawn comes back as a new one", () => {
    const newer = storedAs(2, [FIRST]);
    expect(bodyOf(rebase(typing(1, { flow: "7" }), newer, ME), newer)).toMatchObject({
      change: [],
      add: [{ flow: 7, remark: "warm" }],
    });
  });

  test("typed numbers never slip into another unit", () => {
    const newer = storedAs(2, [FIRST, SECOND], { flow: "m3/h" });
    expect(unitChanges(rebase(typing(2, { flow: "7" }), newer, ME), newer)).toMatchObject([
      { from: "m3/h", to: "L/s", clash: true },
    ]);
  });

  test("rows whose answer was lost are not stored twice, but a true repeat is kept", () => {
    const sent = markSent(typing(2, { flow: "6", remark: "warm" }), STORED);
    const draft = withEntries(sent, STORED, 3, [{ flow: "6", remark: "warm" }]);
    const arrival = reading(5, { flow: 6, remark: "warm" });
    expect(rebase(draft, storedAs(2, [FIRST, SECOND, arrival]), ME).added).toHaveLength(1);
    expect(rebase(draft, storedAs(2, [FIRST, SECOND, arrival]), ME + 1).added).toHaveLength(2);
    expect(rebase(draft, storedAs(2, [FIRST, SECOND]), ME).added).toHaveLength(2);
  });

  test("what was typed during a save is all that is left after it", () => {
    const sent = typing(1, { flow: "7" }, { flow: "8" });
    const saved = storedAs(2, [FIRST, reading(4, { flow: 7, remark: "warm" }), reading(5, { flow: 8 })]);
    const left = (now: Draft) => rebase(afterSaving(now, sent, saved.readings), saved, ME);
    expect(countChanges(left(sent), saved)).toBe(0);
    expect(bodyOf(left(withEntries(sent, STORED, 2, [{ speed: "900" }, { flow: "9" }])), saved)).toMatchObject({
      change: [{ row: 5, values: { flow: 8, speed: 900 } }],
      add: [{ flow: 9 }],
    });
  });
});
