import { Alert, Group, Stack, Text } from "@mantine/core";
import { IconAlertOctagon } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { NextStep } from "../impact/NextStep";
import { DecisionBadge, VerdictMove } from "../impact/parts";
import { TextLink } from "../shared/layout";
import words from "./words";

type Doubt = Schemas["ReportDoubt"];

const isSettled = ({ impact: { decision, outstanding } }: Doubt) => decision !== null && !outstanding;

/** Tells staff of each nonconformity that touches the report, and what was decided. */
export function ReportDoubts({ id }: { id: number }) {
  const t = useWords(words);
  const { data = [], error } = useQuery({
    queryKey: ["report-doubts", id],
    queryFn: () => call(api.GET("/api/v1/reports/{id}/nonconformities", { params: { path: { id } } })),
  });
  if (error) return <Alert color="yellow" py="xs" title={t("doubt.failed")} />;
  return [...new Map(data.map(({ nonconformity }) => [nonconformity.id, nonconformity])).values()].map((found) => {
    const own = data.filter(({ nonconformity }) => nonconformity.id === found.id);
    return (
      <Alert
        key={found.id}
        color={own.every(isSettled) ? "gray" : "red"}
        icon={<IconAlertOctagon />}
        title={t("doubt", { number: found.number })}
      >
        <Stack gap={6}>
          <Text>
            {found.instrument.label}: {found.description}{" "}
            <TextLink to={`/nonconformities/${found.id}`}>{t("doubt.open")}</TextLink>
          </Text>
          {own.map(({ impact, evaluated_since }) => (
            <div key={impact.id}>
              <Group gap="2px 12px">
                {impact.test.number}
                {evaluated_since ? <Text>{t("doubt.since")}</Text> : <VerdictMove impact={impact} />}
                <DecisionBadge decision={impact.decision} />
              </Group>
              {(!evaluated_since || impact.outstanding) && <NextStep impact={impact} found={found} />}
            </div>
          ))}
        </Stack>
      </Alert>
    );
  });
}
