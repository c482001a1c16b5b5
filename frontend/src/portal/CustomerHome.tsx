import { Group, SimpleGrid } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";

import { api, call } from "../api/client";
import { Card } from "../home/Card";
import { useWords } from "../i18n";
import { OrderProgress } from "../planning/parts";
import { DownloadButton, ReportStanding } from "../reports/parts";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { Paged } from "../shared/PagedList";
import { Aside, PhaseBadge, REFRESH_MS, Rows, SignedBadge } from "./parts";
import words from "./words";

const limit = 8;

function ToWitness() {
  const t = useWords(words);
  const dates = useDates();
  const { data } = useQuery({
    queryKey: ["witnessing"],
    queryFn: () => call(api.GET("/api/v1/witnessing", { params: { query: { limit: 200 } } })),
    refetchInterval: REFRESH_MS,
  });
  const open = data?.items.filter(({ phase }) => phase !== "reported" && phase !== "aborted") ?? [];
  return (
    open.length > 0 && (
      <Panel flush title={t("toWitness")}>
        <Rows
          items={open}
          row={({ id, title, pump, phase, booked_at, countersignatures }) => (
            <>
              <div>
                <TextLink to={`/witnessing/${id}`}>{title}</TextLink>
                <Aside>{[pump.label, dates.dateTime(booked_at)].filter(Boolean).join(" · ")}</Aside>
              </div>
              {countersignatures[0] && <SignedBadge stands={countersignatures[0].stands} />}
              <PhaseBadge phase={phase} />
            </>
          )}
        />
      </Panel>
    )
  );
}

export function CustomerHome() {
  const t = useWords(words);
  const dates = useDates();
  return (
    <>
      <ToWitness />
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: "start" }}>
        <Card
          topic="reports"
          all="/reports"
          list={(empty) => (
            <Paged
              queryKey={["my-reports"]}
              load={(cursor) => call(api.GET("/api/v1/reports", { params: { query: { cursor, limit } } }))}
              refetchInterval={REFRESH_MS}
              empty={empty}
            >
              {(reports) => (
                <Rows
                  items={reports}
                  row={(report) => (
                    <>
                      <div>
                        <TextLink to={`/reports/${report.id}`}>{report.number}</TextLink>
                        <Aside>
                          {report.pump.label} · {dates.date(report.signed_at)}
                        </Aside>
                      </div>
                      <Group gap="xs">
                        <ReportStanding report={report} />
                        <DownloadButton report={report} size="xs" variant="default" />
                      </Group>
                    </>
                  )}
                />
              )}
            </Paged>
          )}
        />
        <Card
          topic="orders"
          all="/orders"
          list={(empty) => (
            <Paged
              queryKey={["my-orders"]}
              load={(cursor) => call(api.GET("/api/v1/orders", { params: { query: { cursor, limit } } }))}
              refetchInterval={REFRESH_MS}
              empty={empty}
            >
              {(orders) => (
                <Rows
                  items={orders}
                  row={({ id, number, reference, due_on, progress }) => (
                    <>
                      <div>
                        <TextLink to={`/orders/${id}`}>{number}</TextLink>
                        <Aside>
                          {[reference, due_on && t("due", { day: dates.date(due_on) })].filter(Boolean).join(" · ")}
                        </Aside>
                      </div>
                      <OrderProgress progress={progress} />
                    </>
                  )}
                />
              )}
            </Paged>
          )}
        />
      </SimpleGrid>
    </>
  );
}
