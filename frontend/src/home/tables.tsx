/** Short tables of tests and reports, for the start page and a pump's page. */
import { Button, Group, Text } from "@mantine/core";
import { IconArrowsExchange, IconDownload } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { api, call, type Query, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StateBadge, StatusBadge, VerdictBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { PagedList } from "../shared/PagedList";
import { STAFF, useHasRole } from "../shared/session";
import common from "../shared/words";
import words from "./words";

export const REFRESH_MS = 30_000;

function TwoLines({ main, minor }: { main: string; minor?: string | false }) {
  return (
    <>
      {main}
      {minor && (
        <Text size="xs" c="dimmed">
          {minor}
        </Text>
      )}
    </>
  );
}

function usePumpColumn(pumpId?: number | null): Column<Schemas["TestOut"] | Schemas["ReportOut"]>[] {
  const c = useWords(common);
  const staff = useHasRole()(...STAFF);
  return pumpId
    ? []
    : [
        {
          label: c("pump"),
          render: ({ pump, customer }) => <TwoLines main={pump.label} minor={staff && customer.label} />,
        },
      ];
}

export function TestTable({ query, empty }: { query: Query<"/api/v1/tests">; empty: ReactNode }) {
  const t = useWords(words);
  const c = useWords(common);
  const staff = useHasRole()(...STAFF);
  const where: Column<Schemas["TestOut"]> = {
    label: t("benchAndEngineer"),
    secondary: true,
    render: ({ bench, engineer }) => <TwoLines main={bench?.label ?? ""} minor={engineer?.label} />,
  };
  return (
    <PagedList
      queryKey={["tests", query]}
      load={(cursor) => call(api.GET("/api/v1/tests", { params: { query: { limit: 10, ...query, cursor } } }))}
      refetchInterval={REFRESH_MS}
      link={staff ? ({ id }) => `/tests/${id}` : undefined}
      columns={[
        { label: c("test"), nowrap: true, render: (test) => test.number },
        ...usePumpColumn(query.pump_id),
        { label: c("procedure"), render: (test) => <TwoLines main={test.title} minor={test.standard} /> },
        ...(staff ? [where] : []),
        {
          label: c("state"),
          render: (test) => <StateBadge state={test.returned && test.state === "running" ? "returned" : test.state} />,
        },
        { label: c("verdict"), render: (test) => <VerdictBadge verdict={test.verdict} /> },
      ]}
      empty={empty}
    />
  );
}

export function ReportTable({ query, empty }: { query: Query<"/api/v1/reports">; empty: ReactNode }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return (
    <PagedList
      queryKey={["reports", query]}
      load={(cursor) => call(api.GET("/api/v1/reports", { params: { query: { limit: 10, ...query, cursor } } }))}
      refetchInterval={REFRESH_MS}
      link={({ id }) => `/reports/${id}`}
      columns={[
        { label: c("report"), nowrap: true, render: (report) => report.number },
        ...usePumpColumn(query.pump_id),
        {
          label: t("signed"),
          nowrap: true,
          render: (report) => <TwoLines main={dates.date(report.signed_at)} minor={report.signer} />,
        },
        {
          label: c("verdict"),
          render: ({ conclusion, superseded_by }) => (
            <Group gap={6}>
              <VerdictBadge verdict={conclusion} />
              {superseded_by && (
                <StatusBadge tone="caution" icon={IconArrowsExchange}>
                  {t("superseded", { number: superseded_by.label })}
                </StatusBadge>
              )}
            </Group>
          ),
        },
        {
          label: "",
          numeric: true,
          render: ({ id, number }) => (
            <Button
              component="a"
              href={`/api/v1/reports/${id}/pdf`}
              download
              size="xs"
              variant="default"
              aria-label={`${c("download")} ${number}`}
              leftSection={<IconDownload size={15} />}
            >
              {c("download")}
            </Button>
          ),
        },
      ]}
      empty={empty}
    />
  );
}
