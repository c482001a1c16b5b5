import { expect, test } from "vitest";

import { axisFor } from "./axis";

test.each([[[]], [[0]], [[6.6]], [[0, 1.8]], [[-0.02, 10.2]], [[17.1, 21.56]], [[250, 250.001]]])(
  "an axis holds %j between a few round ticks",
  (values) => {
    const { low, high, ticks } = axisFor(values);
    expect(values.every((value) => low <= value && value <= high)).toBe(true);
    expect(ticks.length).toBeGreaterThan(1);
    expect(ticks.length).toBeLessThan(9);
    expect(ticks.every((tick) => String(tick).length < 6)).toBe(true);
  },
);
