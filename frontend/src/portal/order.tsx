import { Button, Group } from "@mantine/core";
import { IconFileZip } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { DownloadButton, ReportStanding } from "../reports/parts";
import { STATES, StatusBadge } from "../shared/badges";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { Paged } from "../shared/PagedList";
import { Empty } from "../shared/states";
import { Aside, REFRESH_MS, Rows } from "./parts";
import words from "./words";

const STAGES = { planned: STATES.planned, under_way: STATES.running, done: STATES.approved };

/** Offered once the order has a report. */
export function ArchiveButton({ orderId }: { orderId: number }) {
  const t = useWords(words);
  const { data } = useQuery({
    queryKey: ["has-reports", orderId],
    queryFn: () => call(api.GET("/api/v1/reports", { params: { query: { order_id: orderId, limit: 1 } } })),
    refetchInterval: REFRESH_MS,
  });
  return (
    Boolean(data?.items.length) && (
      <Button
        variant="default"
        component="a"
        download
        href={`/api/v1/orders/${orderId}/reports.zip`}
        leftSection={<IconFileZip size={16} />}
      >
        {t("archive")}
      </Button>
    )
  );
}

export function PumpProgress({ orderId: id }: { orderId: number }) {
  const t = useWords(words);
  const dates = useDates();
  return (
    <Panel flush title={t("pumps")} hint={t("pumps.hint")}>
      <Paged
        queryKey={["pump-progress", id]}
        load={(cursor) =>
          call(api.GET("/api/v1/orders/{id}/progress", { params: { path: { id }, query: { cursor } } }))
        }
        refetchInterval={REFRESH_MS}
        empty={<Empty compact title={t("pumps.none")} />}
      >
        {(pumps) => (
          <Rows
            items={pumps}
            row={({ id, serial, model, received_on, tests, report }) => (
              <>
                <div>
                  <TextLink to={`/pumps/${id}`}>{serial}</TextLink>
                  <Aside>
                    {model} · {received_on ? t("received", { day: dates.date(received_on) }) : t("awaited")}
                  </Aside>
                  <Group gap={4} mt={4}>
                    {tests.map(({ title, stage }, index) => (
                      <StatusBadge key={index} {...STAGES[stage]} dashed={stage === "under_way"}>
                        {title} · {t(`stage.${stage}`)}
                      </StatusBadge>
                    ))}
                  </Group>
                </div>
                {report && (
                  <Group gap="xs">
                    <TextLink to={`/reports/${report.id}`}>{report.number}</TextLink>
                    <ReportStanding report={report} />
                    <DownloadButton report={report} size="xs" variant="default" />
                  </Group>
                )}
              </>
            )}
          />
        )}
      </Paged>
    </Panel>
  );
}
