import { Group, NativeSelect, Progress, Table, Text, Title } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { ResultExport } from "../../exports/results";
import { useLanguage, useWords } from "../../i18n";
import { Panel } from "../../shared/layout";
import { showNumber } from "../../shared/numbers";
import words from "./words";

type Budget = Schemas["Budget"];

function BudgetTable({ budget: { quantity, total, lines } }: { budget: Budget }) {
  const t = useWords(words);
  const language = useLanguage();
  return (
    <div>
      <Group justify="space-between" mb={4}>
        <Title order={3}>{quantity}</Title>
        <Text fw={600}>{total}</Text>
      </Group>
      <Table verticalSpacing={3} horizontalSpacing="xs">
        <Table.Thead>
          <Table.Tr>
            <Table.Th>{t("budget.source")}</Table.Th>
            <Table.Th ta="right">{t("budget.size")}</Table.Th>
            <Table.Th ta="right">{t("budget.sensitivity")}</Table.Th>
            <Table.Th ta="right" w={140}>
              {t("budget.share")}
            </Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {lines
            .toSorted((a, b) => b.share - a.share)
            .map(({ source, size, sensitivity, share }, index) => (
              <Table.Tr key={index}>
                <Table.Td>{source}</Table.Td>
                <Table.Td ta="right" className="nowrap">
                  {size}
                </Table.Td>
                <Table.Td ta="right">{sensitivity}</Table.Td>
                <Table.Td>
                  <Group gap={6} wrap="nowrap">
                    <Progress value={share} flex={1} size="sm" aria-hidden />
                    <Text ta="right" w={52} className="nowrap">
                      {showNumber(share.toFixed(1), language)} %
                    </Text>
                  </Group>
                </Table.Td>
              </Table.Tr>
            ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}

/** The budgets of one point, at first the one where the limits on uncertainty bind. */
export function Budgets({ budgets }: { budgets: Budget[] }) {
  const t = useWords(words);
  const [wanted, setWanted] = useState<string>();
  const points = [...new Set(budgets.map(({ point }) => point))];
  const decisive = new Set(budgets.filter((budget) => budget.decisive).map(({ point }) => point));
  const point = points.find((one) => one === wanted) ?? [...decisive][0] ?? points[0];
  const choices = points.map((value) => ({
    value,
    label: decisive.has(value) ? t("budget.decisive", { point: value }) : value,
  }));
  return (
    <Panel
      title={t("budgets")}
      hint={t("budgets.hint")}
      actions={
        points.length > 1 && (
          <NativeSelect
            size="xs"
            aria-label={t("budget.choose")}
            data={choices}
            value={point}
            onChange={({ currentTarget }) => setWanted(currentTarget.value)}
          />
        )
      }
    >
      <div className="budgets">
        {budgets
          .filter((budget) => budget.point === point)
          .map((budget, index) => (
            <BudgetTable key={index} budget={budget} />
          ))}
      </div>
      <ResultExport table="budgets" />
    </Panel>
  );
}
