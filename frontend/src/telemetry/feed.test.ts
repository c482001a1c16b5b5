import { expect, test } from "vitest";

import { showValue } from "./display";
import { Feed } from "./feed";
import type { Channel } from "./queries";

const NOW = Date.parse("2026-03-01T08:00:00Z");
const BROWSER = NOW + 7_200_000;

function started(skew = 0) {
  const feed = new Feed();
  const channel = { name: "p", unit: "MPa", alarm_high: 2, conversions: { bar: [0.1, 0] } } as unknown as Channel;
  feed.adopt({ now: new Date(NOW).toISOString(), skew_seconds: skew, channels: [channel] }, BROWSER);
  const send = (at: number, value: number | "bad" | null, arrival = at, unit = "bar") =>
    feed.take([{ times: [(NOW + at) * 1000], channels: [{ name: "p", unit, values: [value] }] }], BROWSER + arrival);
  const track = feed.tracks.get("p");
  if (!track) throw new Error("the feed did not take the channel");
  return { send, track };
}

test("a value goes stale by the server's clock, however wrong the browser's and the bench's are", () => {
  const { send, track } = started(-40);
  expect(track.condition(BROWSER)).toBe("none");
  send(-40_000, 15, 0);
  expect([track.value, track.condition(BROWSER + 2000), track.condition(BROWSER + 4000)]).toEqual([
    1.5,
    "good",
    "stale",
  ]);
  send(60_000, 15, 0);
  expect(track.condition(BROWSER + 4000), "a time in the future keeps nothing fresh").toBe("stale");
});

test("a backlog fills the trend, and neither replaces the newest value nor passes for present", () => {
  const { send, track } = started();
  send(-20_000, 10, 0);
  expect(track.condition(BROWSER)).toBe("stale");
  send(0, 12);
  send(-10_000, 19, 0);
  send(100, null);
  expect(track.value).toBeCloseTo(1.2);
  expect(track.trend(NOW).map(({ x, joined }) => [x, joined])).toEqual([
    [100, false],
    [125, false],
    [150, false],
  ]);
});

test("one sample beyond a limit is seen, a bad one is no value, and a strange unit is not shown", () => {
  const { send, track } = started();
  send(0, 30);
  send(100, 10);
  expect([track.condition(BROWSER + 200), track.trend(NOW)[0]?.high]).toEqual(["high", 3]);
  send(6000, 10);
  expect(track.condition(BROWSER + 6000)).toBe("good");
  send(6100, "bad");
  expect(send(6200, 10, 6200, "psi")).toBe(false);
  expect(track.condition(BROWSER + 6200)).toBe("bad");
});

test("a slow channel stays present between its samples", () => {
  const { send, track } = started();
  for (const at of [0, 60_000, 120_000]) send(at, 10);
  expect([track.condition(BROWSER + 170_000), track.condition(BROWSER + 310_000)]).toEqual(["good", "stale"]);
});

test("values keep their length", () => {
  const shown = [showValue(9.987, "en", 10.1), showValue(-0.0001, "ru", 5), showValue(-1450.4, "en")];
  expect(shown).toEqual(["9.99", "0,000", "−1450"]);
});
