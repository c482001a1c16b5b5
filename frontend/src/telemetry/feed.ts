import { createContext, use, useEffect, useState, useSyncExternalStore } from "react";

import { connect, type Link, type Samples } from "./connection";
import type { Envelope, Live } from "./queries";
import { Track, TREND_POINTS } from "./track";

const REDRAW_MS = 80;
const IDLE_REDRAW_MS = 1000;

/** What a bench's stream has brought. Samples reach React a few times a second, not one by one. */
export class Feed {
  readonly tracks = new Map<string, Track>();
  private span = 60_000;
  private serverAhead = 0;
  private skew = 0;
  private drawnAt = Date.now();
  private pending?: ReturnType<typeof setTimeout>;
  private readonly listeners = new Set<() => void>();

  /** What the bench's own clock shows at a time of the browser's. */
  benchTime(now = Date.now()): number {
    return now + this.serverAhead + this.skew;
  }

  /** Takes the channels, and their newest values if the stream has not brought newer ones. */
  adopt(live: Pick<Live, "now" | "skew_seconds" | "channels">, fetchedAt: number) {
    this.serverAhead = Date.parse(live.now) - fetchedAt;
    this.skew = live.skew_seconds * 1000;
    for (const channel of live.channels) {
      const known = this.tracks.get(channel.name);
      const track = known?.channel.unit === channel.unit ? known : new Track(channel, this.span / TREND_POINTS);
      track.channel = channel;
      this.tracks.set(channel.name, track);
      if (channel.at)
        track.add(Date.parse(channel.at), channel.value ?? NaN, fetchedAt - (channel.age_seconds ?? 0) * 1000);
    }
    this.changed();
  }

  /** False if a channel or unit is new, and its samples had to be passed over. */
  take(batches: Samples[], now = Date.now()): boolean {
    let understood = true;
    for (const { times, channels } of batches) {
      for (const { name, unit, values } of channels) {
        const track = this.tracks.get(name);
        const [factor, offset] =
          track && Object.hasOwn(track.channel.conversions, unit) ? (track.channel.conversions[unit] ?? []) : [];
        if (!track || factor === undefined || offset === undefined) {
          understood = false;
          continue;
        }
        values.forEach((value, index) => {
          const time = (times[index] ?? 0) / 1000;
          const takenAt = now - Math.max(0, this.benchTime(now) - time);
          if (value !== null) track.add(time, value === "bad" ? NaN : value * factor + offset, takenAt);
        });
      }
    }
    this.changed();
    return understood;
  }

  setSpan(span: number) {
    if (span !== this.span) for (const track of this.tracks.values()) track.rescale(span / TREND_POINTS);
    this.span = span;
  }

  seed(envelopes: Envelope[]) {
    for (const envelope of envelopes) {
      const track = this.tracks.get(envelope.name);
      if (track?.channel.unit === envelope.unit) track.seed(envelope);
    }
    this.changed();
  }

  tick(serverTime: number) {
    this.serverAhead = serverTime - Date.now();
  }

  changed() {
    this.pending ??= setTimeout(
      () => {
        this.pending = undefined;
        this.drawnAt = Date.now();
        for (const listener of this.listeners) listener();
      },
      // A browser wraps a long delay round at 32 bits, even a negative one.
      Math.max(0, Math.min(REDRAW_MS, this.drawnAt + REDRAW_MS - Date.now())),
    );
  }

  readonly subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  readonly lastDrawn = () => this.drawnAt;
}

/** Feeds from the stream at `url`. `onNews` must keep its identity; it is called when the channels should be fetched again. */
export function useStream(url: string, onNews: () => void): { feed: Feed; link: Link } {
  const [feed] = useState(() => new Feed());
  const [link, setLink] = useState<Link>("connecting");
  useEffect(() => {
    const ageing = setInterval(() => feed.changed(), IDLE_REDRAW_MS);
    const disconnect = connect(url, {
      onSamples: (batches) => feed.take(batches) || onNews(),
      onTick: (time) => feed.tick(time),
      onLink: setLink,
    });
    return () => {
      clearInterval(ageing);
      disconnect();
    };
  }, [url, feed, onNews]);
  return { feed, link };
}

export const FeedContext = createContext<Feed | null>(null);

/**
 * The feed of the live page above, and the time of this drawing. The caller is drawn again as samples come.
 * `feed.tracks.get("flow")` has the newest `value` in `channel.unit`, and `condition(now)` says whether to trust it.
 */
export function useLiveFeed(): { feed: Feed; now: number } {
  const feed = use(FeedContext);
  if (!feed) throw new Error("useLiveFeed needs the live page above it");
  return { feed, now: useSyncExternalStore(feed.subscribe, feed.lastDrawn) };
}
