import { expect, test } from "vitest";

import { HOUR, makeScale, rangeOf } from "./scale";

const at = (text: string) => Date.parse(`2027-03-${text}:00Z`);
const day = (date: string, starts: string, ends: string, working: [string, string][]) => ({
  day: `2027-03-${date}`,
  name: "",
  starts_at: `2027-03-${starts}:00Z`,
  ends_at: `2027-03-${ends}:00Z`,
  working: working.map(([from, to]) => ({ starts_at: `2027-03-${from}:00Z`, ends_at: `2027-03-${to}:00Z` })),
});
// Berlin, whose clocks go forward on the Sunday.
const scale = makeScale(
  [
    day("26", "25T23:00", "26T23:00", [["26T07:00", "26T16:00"]]),
    day("27", "26T23:00", "27T23:00", []),
    day("28", "27T23:00", "28T22:00", []),
    day("29", "28T22:00", "29T22:00", [["29T06:00", "29T15:00"]]),
  ],
  "week",
);

test("a place leads back to its instant", () => {
  for (let instant = scale.start; instant <= scale.end; instant += HOUR / 2)
    expect(scale.instant(scale.place(instant))).toBeCloseTo(instant, -1);
});

test("steps and drags pass over time off", () => {
  expect(scale.nudge(at("26T15:30"), 1, "start", false)).toBe(at("29T06:00"));
  expect(scale.nudge(at("29T06:00"), -1, "start", false)).toBe(at("26T15:30"));
  expect(scale.nudge(at("26T15:30"), 1, "end", false)).toBe(at("26T16:00"));
  expect(scale.nudge(at("26T16:00"), 1, "end", false)).toBe(at("29T06:30"));
  expect(scale.nudge(at("26T16:00"), 1, "end", true)).toBe(at("26T16:30"));
  expect(scale.snap(at("28T20:10"), "start", false)).toBe(at("29T06:00"));
  expect(scale.carried(at("26T07:00"), at("26T10:00"), at("26T15:00"))).toBe(at("29T08:00"));
});

test("views begin on Monday and on the first", () => {
  expect(rangeOf("week", "2027-03-28")).toMatchObject({ first: "2027-03-22", days: 7, next: "2027-04-04" });
  expect(rangeOf("month", "2028-03-31")).toEqual({
    first: "2028-03-01",
    days: 31,
    previous: "2028-02-01",
    next: "2028-04-01",
  });
});
