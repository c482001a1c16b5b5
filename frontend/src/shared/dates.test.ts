// Expected values are worked out by hand from the zones' offsets.
import { expect, test } from "vitest";

import { dateFormats, daysBetween } from "./dates";

test.each(["Pacific/Kiritimati", "UTC", "Pacific/Pago_Pago"])("a plain date does not shift in %s", (zone) => {
  expect(dateFormats("ru", zone).date("2026-03-29")).toBe("29.03.2026");
});

test("an instant is shown in the laboratory's zone", () => {
  expect(dateFormats("ru", "Asia/Shanghai").dateTime("2026-12-31T16:30:00Z")).toBe("01.01.2027, 00:30");
  expect(dateFormats("ru", "America/Chicago").date("2027-01-01T02:00:00Z")).toBe("31.12.2026");
});

test.each([
  ["2026-03-29T01:30:00", "2026-03-29T00:30:00.000Z"],
  ["2026-03-29T03:30:00", "2026-03-29T01:30:00.000Z"],
  ["2026-10-25T01:30:00", "2026-10-24T23:30:00.000Z"],
  ["2026-10-25T03:30:00", "2026-10-25T02:30:00.000Z"],
])("Berlin's clock at %s, beside a clock change, is %s and back", (wall, instant) => {
  const berlin = dateFormats("en", "Europe/Berlin");
  expect(berlin.instant(wall)).toBe(instant);
  expect(berlin.wallClock(instant)).toBe(wall);
});

test("a year that is still being typed comes back as it is", () => {
  const berlin = dateFormats("en", "Europe/Berlin");
  expect(berlin.wallClock(berlin.instant("0002-03-01T10:00"))).toBe("0002-03-01T10:00:00");
});

test("days are counted across a clock change", () => expect(daysBetween("2026-03-28", "2026-03-30")).toBe(2));
