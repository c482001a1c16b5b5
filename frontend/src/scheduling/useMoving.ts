/** Moving and resizing a bar, by pointer or by keyboard. Both make a draft, which is shown before it is sent. */
import { type KeyboardEvent, type PointerEvent, useRef, useState } from "react";

import type { Scale } from "./scale";

export interface Movable {
  key: string;
  lane: number;
  start: number;
  end: number;
  unattended?: boolean;
  overtime?: boolean;
}

export interface Draft extends Movable {
  /** Otherwise it was only moved, and the server works out its end. */
  resized: boolean;
}

type Grip = "start" | "end" | "whole";
const SLACK_PX = 4;

export function useMoving(scale: Scale, lanes: number[], onMove: (draft: Draft) => Promise<unknown>) {
  const [draft, setDraft] = useState<Draft | null>(null);
  const [sending, setSending] = useState(false);
  const grab = useRef<{ grip: Grip; x: number; y: number; moved: boolean } | null>(null);
  const dragged = useRef(false);

  const shifted = (bar: Movable, start: number) => ({
    start,
    end: bar.unattended || bar.overtime ? start + bar.end - bar.start : scale.carried(bar.start, bar.end, start),
  });
  const anyHour = (bar: Movable, edge: "start" | "end") => Boolean(bar.overtime || (edge === "end" && bar.unattended));

  async function send(bar: Movable) {
    if (draft && (draft.lane !== bar.lane || draft.start !== bar.start || draft.end !== bar.end)) {
      setSending(true);
      await onMove(draft);
      setSending(false);
      // In another lane the bar is a new element.
      setTimeout(() => document.querySelector<HTMLElement>(`[data-bar="${bar.key}"]`)?.focus({ preventScroll: true }));
    }
    setDraft(null);
  }

  function drag(event: PointerEvent<HTMLElement>, bar: Movable) {
    const held = grab.current;
    const track = event.currentTarget.closest(".track")?.getBoundingClientRect();
    if (!held || !track) return;
    held.moved ||= Math.hypot(event.clientX - held.x, event.clientY - held.y) > SLACK_PX;
    if (!held.moved) return;
    const [from, to] = [(held.x - track.left) / track.width, (event.clientX - track.left) / track.width];
    const edge = held.grip === "end" ? "end" : "start";
    const was = bar[edge];
    const raw =
      was < scale.start ? was + scale.instant(to) - scale.instant(from) : scale.instant(scale.place(was) + to - from);
    const instant = Math.abs(event.clientX - held.x) <= SLACK_PX ? was : scale.snap(raw, edge, anyHour(bar, edge));
    if (held.grip === "whole") {
      const under = document.elementsFromPoint(event.clientX, event.clientY).find((one) => one.matches(".track"));
      const lane = Number(under?.getAttribute("data-lane") ?? draft?.lane ?? bar.lane);
      setDraft({ ...bar, ...shifted(bar, instant), lane, resized: false });
    } else if (edge === "end" ? instant > bar.start : instant < bar.end) {
      setDraft({ ...bar, [edge]: instant, resized: true });
    }
  }

  function press(event: KeyboardEvent, bar: Movable) {
    const now = draft?.key === bar.key ? draft : { ...bar, resized: false };
    const by = event.key === "ArrowRight" || event.key === "ArrowDown" ? 1 : -1;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      setDraft({ ...now, lane: lanes[lanes.indexOf(now.lane) + by] ?? now.lane });
    } else if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      const edge = event.shiftKey ? "end" : "start";
      const instant = scale.nudge(now[edge], by, edge, anyHour(bar, edge));
      if (edge === "start") setDraft({ ...now, ...shifted(now.resized ? now : bar, instant) });
      else if (instant > now.start) setDraft({ ...now, end: instant, resized: true });
    } else if (draft && event.key === "Enter") {
      void send(bar);
    } else if (draft && event.key === "Escape") {
      grab.current = null;
      setDraft(null);
    } else return;
    event.preventDefault();
  }

  return {
    draft,
    /** Whether the click that is being handled only ended a drag. */
    endedDrag(event: { detail: number }): boolean {
      return event.detail > 0 && dragged.current;
    },
    handlers: (bar: Movable) => ({
      onPointerDown(event: PointerEvent<HTMLElement>) {
        dragged.current = false;
        if (event.button !== 0 || sending) return;
        const grip = ((event.target as HTMLElement).dataset.grip ?? "whole") as Grip;
        grab.current = { grip, x: event.clientX, y: event.clientY, moved: false };
        event.currentTarget.setPointerCapture(event.pointerId);
      },
      onPointerMove: (event: PointerEvent<HTMLElement>) => drag(event, bar),
      onPointerUp() {
        dragged.current = grab.current?.moved ?? true;
        if (grab.current?.moved) void send(bar);
        grab.current = null;
      },
      onPointerCancel() {
        grab.current = null;
        setDraft(null);
      },
      onKeyDown: (event: KeyboardEvent) => (sending ? event.preventDefault() : press(event, bar)),
      onBlur: () => !sending && !grab.current && setDraft(null),
    }),
  };
}
