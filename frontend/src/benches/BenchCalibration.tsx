import type { Schemas } from "../api/client";
import { CalibrationBadge } from "../calibration/display";

const WORST_FIRST = ["expired", "none", "due_soon", "valid"] as const;

/** The state of the bench's worst calibrated instrument. */
export function BenchCalibration({ bench, named }: { bench: Schemas["BenchOut"]; named?: boolean }) {
  const worst = WORST_FIRST.find((state) => bench.instruments.some(({ calibration }) => calibration === state));
  return worst && <CalibrationBadge state={worst} named={named} />;
}
