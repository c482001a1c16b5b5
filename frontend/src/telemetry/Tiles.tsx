import { IconArrowBigDownFilled, IconArrowBigUpFilled, IconClockPause, IconPlugConnectedX } from "@tabler/icons-react";
import { Link } from "react-router";

import { useLanguage, useWords } from "../i18n";
import { showNumber } from "../shared/numbers";
import { showValue, useAmounts } from "./display";
import { useLiveFeed } from "./feed";
import { type Track, TREND_POINTS } from "./track";
import words from "./words";

type Points = ReturnType<Track["trend"]>;

const HEIGHT = 40;
const ICONS = {
  high: IconArrowBigUpFilled,
  low: IconArrowBigDownFilled,
  bad: IconPlugConnectedX,
  stale: IconClockPause,
};

function Trend({
  points,
  low,
  high,
  limits,
}: {
  points: Points;
  low: number;
  high: number;
  limits: (number | null)[];
}) {
  // At least ±0.5 % is shown, so that the noise of a steady value does not fill the picture.
  const middle = (low + high) / 2;
  const reach = Math.max((high - low) / 2, Math.abs(middle) * 0.005) * 1.15 || 1;
  const y = (value: number) => ((HEIGHT / 2) * (1 - (value - middle) / reach)).toFixed(1);
  const line = points.filter((point) => Number.isFinite(point.low));
  return (
    <svg viewBox={`0 0 ${TREND_POINTS} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden>
      <path className="trend-bad" d={points.map(({ x, bad }) => (bad ? `M${x - 1} 0h1v${HEIGHT}h-1z` : "")).join("")} />
      {line.length > 0 && (
        <path
          className="trend-limit"
          d={limits.map((one) => (one === null ? "" : `M0 ${y(one)}H${TREND_POINTS}`)).join("")}
        />
      )}
      <path
        className="trend-line"
        d={line.map((one) => `${one.joined ? "L" : "M"}${one.x} ${y(one.low)}V${y(one.high)}`).join("")}
      />
    </svg>
  );
}

function Tile({ track, now, until, to }: { track: Track; now: number; until: number; to?: string }) {
  const t = useWords(words);
  const language = useLanguage();
  const amounts = useAmounts();
  const { name, label, unit_label, alarm_low, alarm_high } = track.channel;
  const condition = track.condition(now);
  const points = track.trend(until);
  const low = Math.min(...points.map((point) => point.low));
  const high = Math.max(...points.map((point) => point.high));
  const scale = low <= high ? Math.max(Math.abs(low), Math.abs(high)) : track.value;
  const show = (value: number) => showValue(value, language, scale);
  const Icon = condition === "good" || condition === "none" ? undefined : ICONS[condition];
  const note = {
    good: () => (low <= high ? `${show(low)} … ${show(high)}` : ""),
    high: () => t("tile.high", { limit: `${showNumber(alarm_high ?? "", language)} ${unit_label}` }),
    low: () => t("tile.low", { limit: `${showNumber(alarm_low ?? "", language)} ${unit_label}` }),
    bad: () => t("tile.bad"),
    stale: () => t("tile.stale", { age: amounts.duration(track.age(now) / 1000) }),
    none: () => t("tile.none"),
  }[condition]();
  return (
    <div className="live-tile" role="group" aria-label={label} data-channel={name} data-condition={condition}>
      <div className="live-tile-label" title={label}>
        {to ? <Link to={to}>{label}</Link> : label}
      </div>
      <div className="live-tile-value">
        <b>{Number.isNaN(track.value) ? "—" : show(track.value)}</b> {unit_label}
      </div>
      <Trend points={points} low={low} high={high} limits={[alarm_low, alarm_high]} />
      <div className="live-tile-note">
        {Icon && <Icon size={14} aria-hidden />}
        {note}
      </div>
    </div>
  );
}

/** The named channels of the feed above, each with its value and trend. `link` gives the page of a channel. */
export function Tiles({ names, link }: { names: string[]; link?: (name: string) => string }) {
  const t = useWords(words);
  const { feed, now } = useLiveFeed();
  const tracks = names.flatMap((name) => feed.tracks.get(name) ?? []);
  const alarmed = tracks.filter((track) => ["high", "low"].includes(track.condition(now)));
  return (
    <>
      <div className="live-tiles">
        {tracks.map((track) => (
          <Tile
            key={track.channel.name}
            track={track}
            now={now}
            until={feed.benchTime(now)}
            to={link?.(track.channel.name)}
          />
        ))}
      </div>
      <div role="alert" className="live-alarm">
        {alarmed.length > 0 && t("alarm", { channels: alarmed.map(({ channel }) => channel.label).join(", ") })}
      </div>
    </>
  );
}
