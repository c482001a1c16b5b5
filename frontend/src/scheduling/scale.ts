/** The calendar's time axis. Instants are milliseconds, and places are shares of the width. */
import type { Schemas } from "../api/client";

export const VIEWS = ["day", "week", "month"] as const;
export type View = (typeof VIEWS)[number];
export type Day = Schemas["DayOut"];

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const STEPS: Record<View, number> = { day: 15 * MINUTE, week: 30 * MINUTE, month: HOUR };
/** The width of an hour off, against a working hour's. */
const SQUEEZE: Record<View, number> = { day: 0.18, week: 0.085, month: 0.17 };

export const iso = (instant: number) => new Date(instant).toISOString();
export const addDays = (day: string, count: number) => iso(Date.parse(day) + count * 24 * HOUR).slice(0, 10);

function monthStart(day: string, monthsLater: number): string {
  const date = new Date(`${day.slice(0, 8)}01`);
  return iso(date.setUTCMonth(date.getUTCMonth() + monthsLater)).slice(0, 10);
}

/** The days that a view shows around a day, and a day of the view before and after. Weeks begin on Monday. */
export function rangeOf(view: View, day: string) {
  if (view === "month") {
    const [first, next] = [monthStart(day, 0), monthStart(day, 1)];
    return { first, days: (Date.parse(next) - Date.parse(first)) / (24 * HOUR), previous: monthStart(day, -1), next };
  }
  const days = view === "week" ? 7 : 1;
  const first = view === "week" ? addDays(day, -((new Date(day).getUTCDay() + 6) % 7)) : day;
  return { first, days, previous: addDays(day, -days), next: addDays(day, days) };
}

export interface Piece {
  start: number;
  end: number;
  working: boolean;
}

export function makeScale(days: Day[], view: View) {
  const pieces: Piece[] = days
    .flatMap((day) => {
      const edges = [day.starts_at, ...day.working.flatMap((one) => [one.starts_at, one.ends_at]), day.ends_at].map(
        Date.parse,
      );
      return edges.slice(1).map((end, index) => ({ start: edges[index] ?? end, end, working: index % 2 === 1 }));
    })
    .filter(({ start, end }) => start < end);
  const working = pieces.filter((piece) => piece.working);
  const [start, end, step] = [pieces[0]?.start ?? 0, pieces.at(-1)?.end ?? 1, STEPS[view]];
  const weight = (piece: Piece) => (piece.working ? 1 : SQUEEZE[view]);
  const within = (piece: Piece, from: number, to: number) =>
    Math.max(0, Math.min(to, piece.end) - Math.max(from, piece.start));
  const weighed = (until: number) =>
    pieces.reduce((sum, piece) => sum + within(piece, start, until) * weight(piece), 0);
  const total = weighed(end);

  return {
    start,
    end,
    step,
    pieces,
    /** Instants outside the view stand at its edges. */
    place: (instant: number) => weighed(instant) / total,
    instant(place: number): number {
      let left = Math.max(0, place) * total;
      for (const piece of pieces) {
        const width = (piece.end - piece.start) * weight(piece);
        if (left < width) return piece.start + left / weight(piece);
        left -= width;
      }
      return end;
    },
    /** The nearest step at which work may start or end. Steps count from the opening time. */
    snap(instant: number, edge: "start" | "end", anyHour: boolean): number {
      const open = anyHour || working.length === 0 || instant < start || instant > end ? null : working;
      if (!open) return start + Math.round((instant - start) / step) * step;
      const choices = open.map((piece) => {
        const stepped = piece.start + Math.round((instant - piece.start) / step) * step;
        return edge === "start"
          ? Math.max(piece.start, Math.min(stepped, piece.end - step))
          : Math.min(piece.end, Math.max(stepped, piece.start + step));
      });
      return choices.reduce((best, one) => (Math.abs(one - instant) < Math.abs(best - instant) ? one : best));
    },
    /** One step later or earlier, over any time off. */
    nudge(instant: number, by: 1 | -1, edge: "start" | "end", anyHour: boolean): number {
      const next = instant + by * step;
      if (anyHour || next < start || next > end) return next;
      const probe = edge === "start" ? next : next - 1;
      const piece = by > 0 ? working.find((one) => probe < one.end) : working.findLast((one) => one.start <= probe);
      if (!piece) return instant;
      if (piece.start <= probe && probe < piece.end) return next;
      if (by > 0) return edge === "start" ? piece.start : Math.min(piece.end, piece.start + step);
      return edge === "start" ? Math.max(piece.start, piece.end - step) : piece.end;
    },
    /** Where attended work would end if it began at `moved`, as far as the view can tell. */
    carried(from: number, to: number, moved: number): number {
      let left = working.reduce((sum, piece) => sum + within(piece, from, to), 0);
      if (from < start || to > end || left === 0) return moved + to - from;
      for (const piece of working.filter((one) => one.end > moved)) {
        const begin = Math.max(moved, piece.start);
        if (begin + left <= piece.end) return begin + left;
        left -= piece.end - begin;
      }
      return end + left;
    },
  };
}

export type Scale = ReturnType<typeof makeScale>;
