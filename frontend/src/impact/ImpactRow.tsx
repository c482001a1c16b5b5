import { Button, Checkbox, Group, Table, Text, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import { useState } from "react";

import { useWords } from "../i18n";
import { TextLink } from "../shared/layout";
import { Minor, TestState } from "../testing/summary";
import { Moves } from "./Moves";
import { DecisionBadge, type Impact, Links, Shift, VerdictMove } from "./parts";
import decisionWords from "./decision-words";
import words from "./words";

/** What a decision leaves for people to do. Pumplab does none of it by itself. */
export function NextStep({ impact: { decision, approved_since, reissued, reports, test } }: { impact: Impact }) {
  const d = useWords(decisionWords);
  if (!decision || decision === "no_effect") return null;
  if (reissued)
    return (
      <Text size="xs">
        {d("todo.reissued")} <Links to="/reports" items={[reissued]} />
      </Text>
    );
  const reported = reports.length > 0;
  if (approved_since && !reported) return <Text size="xs">{d("todo.approved")}</Text>;
  const redo = decision !== "withdraw" && !approved_since;
  const steps = [
    redo && test.state === "approved" && d("todo.reopen"),
    redo && test.state === "submitted" && d("todo.return"),
    !approved_since && d(`todo.${decision}`),
    decision !== "withdraw" && reported && d("todo.supersede"),
    reported && d("todo.tell"),
  ];
  return (
    <Text size="xs">
      <b>{d("todo")}</b> {steps.filter(Boolean).join(" → ")}
      {" · "}
      <TextLink to={`/tests/${test.id}`}>{d("todo.test")}</TextLink>
      {decision !== "withdraw" && reported && (
        <>
          {" · "}
          <TextLink to={`/pumps/${test.pump.id}/sign`}>{d("todo.sign")}</TextLink>
        </>
      )}
    </Text>
  );
}

interface ImpactRowProps {
  impact: Impact;
  /** For one who may decide. */
  choice?: { chosen: boolean; choose: (on: boolean) => void; decide: () => void };
}

export function ImpactRow({ impact, choice }: ImpactRowProps) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const [opened, setOpened] = useState(false);
  const { test, decision, decided_by, comment, turns } = impact;
  const Chevron = opened ? IconChevronDown : IconChevronRight;
  const marks = { "data-turns": turns || undefined };
  return (
    <>
      <Table.Tr {...marks}>
        {choice && (
          <Table.Td>
            <Checkbox
              aria-label={d("choose", { test: test.number })}
              checked={choice.chosen}
              onChange={({ currentTarget }) => choice.choose(currentTarget.checked)}
            />
          </Table.Td>
        )}
        <Table.Td>
          <Group gap="0 8px" className="nowrap">
            <TextLink to={`/tests/${test.id}`}>{test.number}</TextLink>
            <TestState test={test} />
          </Group>
          <Minor>{test.title}</Minor>
        </Table.Td>
        <Table.Td miw={125}>
          {test.pump.label}
          <Minor>{test.customer.label}</Minor>
        </Table.Td>
        <Table.Td className="impact-reports">
          {impact.reports.length > 0 ? <Links to="/reports" items={impact.reports} /> : "—"}
        </Table.Td>
        <Table.Td>
          <VerdictMove impact={impact} />
        </Table.Td>
        <Table.Td ta="right">
          {impact.verdict_after ? (
            <UnstyledButton
              className="sort-button"
              c="petrol"
              title={t("moves")}
              aria-expanded={opened}
              onClick={() => setOpened(!opened)}
            >
              <Shift shift={impact.largest_shift} />
              <Chevron size={15} aria-hidden />
            </UnstyledButton>
          ) : (
            "—"
          )}
        </Table.Td>
        <Table.Td>
          <Group gap={6}>
            {(decision || !choice) && <DecisionBadge decision={decision} />}
            {choice && (
              <Button size="compact-sm" variant={decision ? "subtle" : "default"} onClick={choice.decide}>
                {d(decision ? "decide.again" : "decide")}
              </Button>
            )}
          </Group>
          {decided_by && <Minor>{[decided_by.label, comment].filter(Boolean).join(": ")}</Minor>}
        </Table.Td>
      </Table.Tr>
      {(opened || (decision && decision !== "no_effect")) && (
        <Table.Tr className="impact-more" {...marks}>
          <Table.Td colSpan={choice ? 7 : 6}>
            <NextStep impact={impact} />
            {opened && <Moves id={impact.id} />}
          </Table.Td>
        </Table.Tr>
      )}
    </>
  );
}
