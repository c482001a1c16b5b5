import "./planning.css";

import { Box, Group, Progress, Select, type SelectProps, Text, Tooltip } from "@mantine/core";
import { IconAlertTriangle, IconCircleDashed, IconHourglass } from "@tabler/icons-react";
import { Link } from "react-router";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { STATES, StatusBadge, VerdictBadge, VERDICTS } from "../shared/badges";
import common from "../shared/words";
import words from "./words";

type Status = Schemas["Mark"]["status"];

const HELD = { tone: "caution", icon: IconAlertTriangle } as const;
const LOOKS = {
  passed: VERDICTS.pass,
  recorded: VERDICTS.no_limits,
  failed: VERDICTS.fail,
  planned: { tone: "neutral", icon: IconCircleDashed },
  running: STATES.running,
  submitted: STATES.submitted,
  aborted: { ...STATES.aborted, tone: "caution" },
  invalid: HELD,
  unjudged: HELD,
  out_of_order: HELD,
  in_doubt: HELD,
  other_terms: HELD,
} as const;

export function ItemBadge({ status }: { status: Status }) {
  const t = useWords(words);
  return <StatusBadge {...LOOKS[status]}>{t(`status.${status}`)}</StatusBadge>;
}

export function ConclusionBadge({ conclusion }: { conclusion: Schemas["PumpPlanOut"]["conclusion"] }) {
  const t = useWords(words);
  return conclusion === "incomplete" ? (
    <StatusBadge tone="neutral" icon={IconHourglass} dashed>
      {t("incomplete")}
    </StatusBadge>
  ) : (
    <VerdictBadge verdict={conclusion} />
  );
}

/** A pump's tests in their order, each a small link. A number counts its attempts. */
export function Marks({ marks }: { marks: Schemas["Mark"][] }) {
  const t = useWords(words);
  return (
    <div className="marks">
      {marks.map(({ test_id, title, status, attempts }) => {
        const again = attempts > 1 ? `, ${t("attempt", { number: attempts })}` : "";
        const label = `${title}: ${t(`status.${status}`)}${again}`;
        return (
          <Tooltip key={test_id} label={label} events={{ hover: true, focus: true, touch: false }}>
            <Link to={`/tests/${test_id}`} aria-label={label}>
              <StatusBadge {...LOOKS[status]}>{attempts > 1 && attempts}</StatusBadge>
            </Link>
          </Tooltip>
        );
      })}
    </div>
  );
}

export function OrderProgress({ progress }: { progress: Schemas["ProgressOut"] }) {
  const t = useWords(words);
  const { pumps, received, tests, done, under_way, held, failed } = progress;
  const text = tests ? t("progress.tests", { done, tests }) : t(pumps ? "progress.noTests" : "progress.noPumps");
  const parts = [
    [done, progress.complete && failed === 0 ? "green" : "petrol.7"],
    [under_way, "petrol.3"],
    [held ?? 0, "yellow.5"],
  ] as const;
  const notes = [
    ["progress.awaited", pumps - received, "dimmed"],
    ["progress.held", held, "yellow.9"],
    ["progress.failed", failed, "red.8"],
  ] as const;
  return (
    <Box miw={170}>
      {tests > 0 && (
        <Progress.Root size={6} my={4} maw={260} aria-hidden>
          {parts.map(([count, color]) => (
            <Progress.Section key={color} value={(100 * count) / tests} color={color} withAria={false} />
          ))}
        </Progress.Root>
      )}
      <Group gap="0 10px">
        <Text size="xs" c={tests ? undefined : "dimmed"}>
          {text}
        </Text>
        {notes.map(
          ([key, number, colour]) =>
            Boolean(number) && (
              <Text key={key} size="xs" c={colour}>
                {t(key, { number: number ?? 0 })}
              </Text>
            ),
        )}
      </Group>
    </Box>
  );
}

export function OverdueBadge() {
  const t = useWords(words);
  return <StatusBadge {...HELD}>{t("overdue")}</StatusBadge>;
}

export function BenchTime({ minutes, unattended }: { minutes: number; unattended: boolean }) {
  const t = useWords(words);
  const parts = [
    minutes >= 60 && t("hours", { value: Math.floor(minutes / 60) }),
    minutes % 60 > 0 && t("minutes", { value: minutes % 60 }),
  ];
  return parts.filter(Boolean).join(" ") + (unattended ? `, ${t("unattended")}` : "");
}

export function RuleSelect(select: SelectProps) {
  const c = useWords(common);
  const data = (["guarded", "simple", "widened"] as const).map((value) => ({ value, label: c(`rule.${value}`) }));
  return <Select label={c("rule")} clearable data={data} {...select} />;
}
