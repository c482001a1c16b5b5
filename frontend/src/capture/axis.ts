export interface Axis {
  low: number;
  high: number;
  ticks: number[];
}

/** Round ends and ticks about some values. It spans at least a tenth of their size, so that noise stays small. */
export function axisFor(values: number[]): Axis {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const span = Math.max(most - least, 0.1 * Math.max(Math.abs(least), Math.abs(most))) || 1;
  const decade = 10 ** Math.floor(Math.log10(span / 4));
  const step = decade * ([1, 2, 5].find((size) => size * decade >= span / 5) ?? 10);
  const middle = (least + most) / 2;
  const below = Math.floor((middle - 0.52 * span) / step);
  const [first, last] = [least >= 0 ? Math.max(below, 0) : below, Math.ceil((middle + 0.52 * span) / step)];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(10)),
  );
  return { low: first * step, high: last * step, ticks };
}
