import {
  type Icon,
  IconAlertTriangle,
  IconArrowBackUp,
  IconBan,
  IconCalendar,
  IconCheck,
  IconChecks,
  IconCircleCheckFilled,
  IconCircleMinus,
  IconCircleXFilled,
  IconEye,
  IconPlayerPlay,
  IconTilde,
  IconX,
} from "@tabler/icons-react";
import type { ReactNode } from "react";

import { useWords } from "../i18n";
import words from "./words";

const COLOURS = { good: "green", bad: "red", caution: "yellow", active: "petrol", neutral: "gray" };
export type Tone = keyof typeof COLOURS;

interface Look {
  tone: Tone;
  icon: Icon;
  /** Marks what is marginal or provisional. */
  dashed?: boolean;
}

/** A status told by its words and its icon as well as its colour. */
export function StatusBadge({
  tone,
  icon: Picture,
  dashed,
  large,
  children,
}: Look & { large?: boolean; children: ReactNode }) {
  const shade = (step: number) => `var(--mantine-color-${COLOURS[tone]}-${step})`;
  const border = dashed ? `1px dashed ${shade(6)}` : `1px solid ${shade(2)}`;
  return (
    <span className="status" data-large={large || undefined} style={{ color: shade(8), background: shade(0), border }}>
      <Picture size="1.15em" aria-hidden />
      {children}
    </span>
  );
}

export const VERDICTS = {
  pass: { tone: "good", icon: IconCircleCheckFilled },
  fail: { tone: "bad", icon: IconCircleXFilled },
  invalid: { tone: "caution", icon: IconAlertTriangle },
  no_limits: { tone: "neutral", icon: IconCircleMinus },
} satisfies Record<string, Look>;

export const ZONES = {
  clear_pass: { tone: "good", icon: IconCheck },
  marginal_pass: { tone: "good", icon: IconTilde, dashed: true },
  marginal_fail: { tone: "caution", icon: IconAlertTriangle, dashed: true },
  clear_fail: { tone: "bad", icon: IconX },
} satisfies Record<string, Look>;

export const STATES = {
  planned: { tone: "neutral", icon: IconCalendar },
  running: { tone: "active", icon: IconPlayerPlay },
  returned: { tone: "caution", icon: IconArrowBackUp },
  submitted: { tone: "active", icon: IconEye, dashed: true },
  approved: { tone: "active", icon: IconChecks },
  aborted: { tone: "neutral", icon: IconBan },
} satisfies Record<string, Look>;

export function VerdictBadge({ verdict, large }: { verdict?: keyof typeof VERDICTS | null; large?: boolean }) {
  const t = useWords(words);
  return (
    verdict && (
      <StatusBadge {...VERDICTS[verdict]} large={large}>
        {t(`verdict.${verdict}`)}
      </StatusBadge>
    )
  );
}

export function ZoneBadge({ zone }: { zone?: keyof typeof ZONES | null }) {
  const t = useWords(words);
  return zone && <StatusBadge {...ZONES[zone]}>{t(`zone.${zone}`)}</StatusBadge>;
}

export function StateBadge({ state }: { state: keyof typeof STATES }) {
  const t = useWords(words);
  return <StatusBadge {...STATES[state]}>{t(`state.${state}`)}</StatusBadge>;
}
