import { expect, test } from "vitest";

import { LANGUAGES, LOCALES } from "../i18n";
import { dateFormats } from "../shared/dates";
import { typed } from "./cells";

const ZONE = "Asia/Shanghai";

test.each(LANGUAGES)("dates and numbers as %s shows them become real ones", (language) => {
  const dates = dateFormats(language, ZONE);
  const column = (texts: string[], numeric = false) => typed("A", texts, numeric, language, ZONE);
  const days = Array.from({ length: 12 }, (_, month) => `2026-${String(month + 1).padStart(2, "0")}-04`);
  expect(column(days.map(dates.date))).toEqual({ header: "A", cells: days.map((day) => ({ day })) });
  const instant = "2026-09-30T16:05:09Z";
  expect(column([dates.dateTime(instant), "", dates.exactTime(instant)])).toEqual({
    header: `A [${ZONE}]`,
    cells: [{ time: "2026-10-01T00:05:00" }, null, { time: "2026-10-01T00:05:09" }],
  });
  const hours = [1250, -0.5].map((value) => `${value.toLocaleString(LOCALES[language]).replace(/\s/g, " ")} h`);
  expect(column([...hours, "—"], true)).toEqual({ header: "A [h]", cells: [1250, -0.5, null] });
});

test("anything less than a whole column of one kind stays text", () => {
  for (const texts of [["1 kB", "2 MB"], ["3 / 5"], ["1", "none"], ["31.02.2026"], ["01.02.2026", "Z-7"]])
    expect(typed("A", texts, true, "ru", ZONE).cells).toEqual(texts);
  expect(typed("Serial", ["007"], false, "en", ZONE).cells).toEqual(["007"]);
});
