import { Button, Checkbox, Group, Table, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import { useState } from "react";

import { useWords } from "../i18n";
import { TextLink } from "../shared/layout";
import { Minor, TestState } from "../testing/summary";
import { Moves } from "./Moves";
import { type Cause, NextStep } from "./NextStep";
import { DecisionBadge, type Impact, Links, Shift, VerdictMove } from "./parts";
import decisionWords from "./decision-words";
import words from "./words";

interface ImpactRowProps {
  impact: Impact;
  found: Cause;
  /** For one who may decide. */
  choice?: { chosen: boolean; choose: (on: boolean) => void; decide: () => void };
}

export function ImpactRow({ impact, found, choice }: ImpactRowProps) {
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
            <NextStep impact={impact} found={found} />
            {opened && <Moves id={impact.id} />}
          </Table.Td>
        </Table.Tr>
      )}
    </>
  );
}
