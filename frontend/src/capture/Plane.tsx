import type { Schemas } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { showNumber } from "../shared/numbers";
import { showValue } from "../telemetry/display";
import { axisFor } from "./axis";
import words from "./words";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [340, 230, 38, 330, 22, 194];
const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** The operating point over the acceptance band. Plain SVG, since it is redrawn every second. */
export function Plane({ plane: { x, y, bands, taken } }: { plane: Schemas["PlaneOut"] }) {
  const t = useWords(words);
  const language = useLanguage();
  const now = x.now !== null && y.now !== null ? { x: x.now, y: y.now } : null;
  // A curve fixes the axes, so that they do not chase the point; a point beyond them waits at the edge.
  const marks = now && !bands.some(({ xs }) => xs.length > 1) ? [...taken, now] : taken;
  const across = axisFor([0, ...bands.flatMap(({ xs }) => xs), ...marks.map((mark) => mark.x)]);
  const up = axisFor([
    ...bands.flatMap(({ nominal, low, high }) => [...nominal, ...(low ?? []), ...(high ?? [])]),
    ...marks.map((mark) => mark.y),
  ]);
  const left = (value: number) => LEFT + ((value - across.low) / (across.high - across.low)) * (RIGHT - LEFT);
  const top = (value: number) => BOTTOM - ((value - up.low) / (up.high - up.low)) * (BOTTOM - TOP);
  const line = (xs: number[], ys: number[]) => xs.map((one, index) => `${left(one)},${top(ys[index] ?? 0)}`);
  const title = (axis: typeof x) => `${axis.label}, ${axis.unit}`;
  const where = now && `${showValue(now.x, language)} ${x.unit}; ${showValue(now.y, language)} ${y.unit}`;
  const spot = now && { x: clamp(left(now.x), LEFT, RIGHT), y: clamp(top(now.y), TOP, BOTTOM) };

  return (
    <figure className="capture-plane">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={`${t("operatingPoint")}: ${where ?? "—"}`}>
        {across.ticks.map((tick) => (
          <g key={tick} transform={`translate(${left(tick)})`}>
            <line y1={TOP} y2={BOTTOM} className="plane-rule" />
            <text y={BOTTOM + 14} textAnchor="middle">
              {showNumber(tick, language)}
            </text>
          </g>
        ))}
        {up.ticks.map((tick) => (
          <g key={tick} transform={`translate(0 ${top(tick)})`}>
            <line x1={LEFT} x2={RIGHT} className="plane-rule" />
            <text x={LEFT - 5} y={4} textAnchor="end">
              {showNumber(tick, language)}
            </text>
          </g>
        ))}
        <text y={11}>{title(y)}</text>
        <text x={RIGHT} y={HEIGHT - 4} textAnchor="end">
          {title(x)}
        </text>
        {bands.map(({ xs, nominal, low, high }, index) => {
          const lower = line(xs, low ?? xs.map(() => up.low));
          const upper = line(xs, high ?? xs.map(() => up.high));
          return (
            <g key={index}>
              <polygon
                points={[...lower, ...upper.toReversed()].join(" ")}
                className={xs.length > 1 ? "plane-band" : "plane-guarantee"}
              />
              <polyline points={line(xs, nominal).join(" ")} className="plane-nominal" />
            </g>
          );
        })}
        {taken.map((mark, index) => (
          <path
            key={index}
            transform={`translate(${left(mark.x)} ${top(mark.y)})`}
            d={mark.zone?.endsWith("fail") ? "M-4-4 4 4M-4 4 4-4" : "M-2.5-2.5h5v5h-5z"}
            className={mark.zone?.endsWith("fail") ? "plane-outside" : "plane-taken"}
          />
        ))}
        {now && spot && (
          <circle
            r={7}
            className="plane-now"
            data-beyond={spot.x !== left(now.x) || spot.y !== top(now.y) || undefined}
            style={{ transform: `translate(${spot.x}px, ${spot.y}px)` }}
          />
        )}
      </svg>
      <figcaption>
        <span>
          ◯ {t("operatingPoint")}: {where ?? "—"}
        </span>
        <span>■ {t("takenPoints")}</span>
        {bands.length > 0 && <span className="plane-key">{t("band")}</span>}
      </figcaption>
    </figure>
  );
}
