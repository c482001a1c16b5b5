import type { ComponentType } from "react";

import type { Live } from "./queries";

interface Slots {
  LivePanel?: ComponentType<{ benchId: number; live: Live }>;
  /** `from` and `to` are the instants between which the chart lies. */
  HistoryPanel?: ComponentType<{ benchId: number; from: string; to: string }>;
}

/** Capture builds on telemetry, so its panels are looked up rather than imported. */
export const SLOTS: Slots = Object.values(import.meta.glob<Slots>("../capture/slots.tsx", { eager: true }))[0] ?? {};
