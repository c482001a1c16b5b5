import type { Channel, Envelope } from "./queries";

export const TREND_POINTS = 150;
const LEAST_PATIENCE_MS = 3000;
const MOST_PATIENCE_MS = 300_000;
const ALARM_HOLD_MS = 5000;

export interface Bucket {
  low: number;
  high: number;
  bad: boolean;
}

export type Condition = "good" | "high" | "low" | "bad" | "stale" | "none";

/** One channel on the live page: its newest sample, and its recent extremes. Times are the bench's, in milliseconds. */
export class Track {
  /** NaN if the sample is bad. */
  value = NaN;
  time = 0;
  readonly buckets = new Map<number, Bucket>();
  /** By the browser's clock, when the newest sample was taken. */
  private takenAt = 0;
  private steps: number[] = [];
  private alarm?: { side: "high" | "low"; until: number };

  constructor(
    public channel: Channel,
    private width: number,
  ) {}

  /** Samples may come in any order, and twice. */
  add(time: number, value: number, takenAt: number) {
    this.spread(time, value, value);
    if (Math.floor(time) <= Math.floor(this.time)) return;
    if (this.time) this.steps = [...this.steps.slice(-4), time - this.time];
    [this.time, this.value, this.takenAt] = [time, value, takenAt];
    const side = this.beyond(value);
    if (side) this.alarm = { side, until: takenAt + ALARM_HOLD_MS };
  }

  seed({ times, low, high, bad, exact }: Envelope) {
    times.forEach((time, index) => low[index] != null && this.spread(time, low[index], high[index] ?? NaN));
    for (const time of bad) this.spread(time, NaN, NaN);
    const recent = exact && this.steps.length < 2 ? times.slice(-6) : [];
    if (recent.length > 2) this.steps = recent.slice(1).map((time, index) => time - (recent[index] ?? time));
  }

  /** Forgets the trend, and draws it from now on in buckets of this many milliseconds. */
  rescale(width: number) {
    this.width = width;
    this.buckets.clear();
  }

  /** How long a sample stays present: a channel that is read once a minute is not stale after three seconds. */
  get patience(): number {
    const usual = this.steps.length < 2 ? 0 : (this.steps.toSorted((a, b) => a - b)[(this.steps.length - 1) >> 1] ?? 0);
    return Math.min(Math.max(LEAST_PATIENCE_MS, 3 * usual), MOST_PATIENCE_MS);
  }

  age(now: number): number {
    return now - this.takenAt;
  }

  /** An alarm stays for a few seconds, so that a single sample beyond a limit is seen. */
  condition(now: number): Condition {
    if (!this.time) return "none";
    if (this.age(now) > this.patience) return "stale";
    if (Number.isNaN(this.value)) return "bad";
    return this.beyond(this.value) ?? (this.alarm && now < this.alarm.until ? this.alarm.side : "good");
  }

  /** The buckets up to a time, each at its place from 0 to `TREND_POINTS`. `joined` is false after a pause. */
  trend(until: number): (Bucket & { x: number; joined: boolean })[] {
    const first = Math.floor(Math.max(until, this.time) / this.width) - TREND_POINTS;
    const longest = this.patience / this.width + 2;
    const shown = [...this.buckets].filter(([index]) => index >= first).sort(([a], [b]) => a - b);
    return shown.map(([index, bucket], place) => {
      const [before, previous] = shown[place - 1] ?? [];
      const joined = before !== undefined && index - before <= longest && Number.isFinite(previous?.low);
      return { ...bucket, x: index - first, joined };
    });
  }

  private beyond(value: number): "high" | "low" | undefined {
    if (value > (this.channel.alarm_high ?? Infinity)) return "high";
    return value < (this.channel.alarm_low ?? -Infinity) ? "low" : undefined;
  }

  private spread(time: number, low: number, high: number) {
    const index = Math.floor(time / this.width);
    const bucket = this.buckets.get(index) ?? { low: Infinity, high: -Infinity, bad: false };
    if (Number.isNaN(low)) bucket.bad = true;
    else [bucket.low, bucket.high] = [Math.min(bucket.low, low), Math.max(bucket.high, high)];
    this.buckets.set(index, bucket);
    if (this.buckets.size > 2 * TREND_POINTS) {
      const first = Math.max(...this.buckets.keys()) - TREND_POINTS;
      for (const old of this.buckets.keys()) if (old < first) this.buckets.delete(old);
    }
  }
}
