import { Text } from "@mantine/core";
import { IconAlertTriangle, IconProgress } from "@tabler/icons-react";
import type { ReactNode } from "react";

import type { Schemas } from "../api/client";
import exportWords from "../exports/words";
import { useWords } from "../i18n";
import { StateBadge, StatusBadge, VerdictBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import common from "../shared/words";
import words from "./words";

export type Test = Schemas["TestOut"];

export function TestState({ test }: { test: Test }) {
  return <StateBadge state={test.returned && test.state === "running" ? "returned" : test.state} />;
}

/** A test that is still running is not called invalid: more readings may yet make it valid. */
export function TestVerdict({ test, incomplete, large }: { test: Test; incomplete?: boolean; large?: boolean }) {
  const t = useWords(words);
  if (test.verdict !== "invalid" || test.state !== "running")
    return <VerdictBadge verdict={test.verdict} large={large} />;
  return (
    <StatusBadge
      dashed
      large={large}
      tone={incomplete ? "neutral" : "caution"}
      icon={incomplete ? IconProgress : IconAlertTriangle}
    >
      {t(incomplete ? "incomplete" : "notValidYet")}
    </StatusBadge>
  );
}

/** A cell's second line. In an export it is a column of its own, under `label`. */
export function Minor({ label, children }: { label?: string; children?: ReactNode }) {
  return (
    <Text size="xs" c="dimmed" data-label={label}>
      {children}
    </Text>
  );
}

export function useTestColumns() {
  const e = useWords(exportWords);
  const c = useWords(common);
  return {
    number: { label: c("test"), sort: "number", nowrap: true, render: (test) => test.number },
    pump: {
      label: c("pump"),
      sort: "pump",
      render: ({ pump, customer }) => (
        <>
          {pump.label}
          <Minor label={c("customer")}>{customer.label}</Minor>
        </>
      ),
    },
    procedure: {
      label: c("procedure"),
      sort: "procedure",
      render: ({ title, standard }) => (
        <>
          {title}
          <Minor label={e("standard")}>{standard}</Minor>
        </>
      ),
    },
    bench: {
      label: c("bench"),
      secondary: true,
      render: ({ bench, engineer }) => (
        <>
          {bench?.label}
          <Minor label={c("role.engineer")}>{engineer?.label}</Minor>
        </>
      ),
    },
    state: { label: c("state"), sort: "state", render: (test) => <TestState test={test} /> },
    verdict: { label: c("verdict"), render: (test) => <TestVerdict test={test} /> },
  } satisfies Record<string, Column<Test>>;
}
