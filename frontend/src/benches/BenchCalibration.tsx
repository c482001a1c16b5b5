import { Group } from "@mantine/core";

import type { Schemas } from "../api/client";
import { CalibrationBadge, INSTRUMENT_STATES, ServiceBadge } from "../calibration/display";

const WORST_FIRST = ["expired", "none", "due_soon", "valid"] as const;

/** The state of the bench's worst calibrated instrument, and of any that is not in service. */
export function BenchCalibration({ bench: { instruments }, named }: { bench: Schemas["BenchOut"]; named?: boolean }) {
  const worst = WORST_FIRST.find((state) => instruments.some(({ calibration }) => calibration === state));
  return (
    <Group gap={6}>
      {worst && <CalibrationBadge state={worst} named={named} />}
      {INSTRUMENT_STATES.map((state) => {
        const tags = instruments.filter((one) => one.state === state).map(({ tag }) => tag);
        return (
          state !== "in_service" && tags.length > 0 && <ServiceBadge key={state} state={state} of={tags.join(", ")} />
        );
      })}
    </Group>
  );
}
