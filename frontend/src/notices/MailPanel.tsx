import { Alert, Box, Button, Stack } from "@mantine/core";
import { IconCheck, IconClock, IconClockX, IconSend, IconX } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Facts, Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import common from "../shared/words";
import words from "./words";

const LOOKS = {
  waiting: { tone: "caution", icon: IconClock },
  sent: { tone: "good", icon: IconCheck },
  refused: { tone: "bad", icon: IconX },
  expired: { tone: "bad", icon: IconClockX },
} as const;
const THIS_COMPUTER = /^https?:\/\/(127\.|localhost\b|\[::1\])/;

function MailState({ status: { server, public_url, waiting, latest } }: { status: Schemas["MailStatus"] }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  if (!server) return <Empty compact title={t("mail.off")} hint={t("mail.off.hint")} />;
  return (
    <>
      <Stack p="md" gap="sm">
        {!server.worker_alive && <Alert color="red">{t("mail.noWorker")}</Alert>}
        {THIS_COMPUTER.test(public_url) && <Alert color="yellow">{t("mail.localLinks")}</Alert>}
        <Facts
          facts={[
            { label: t("mail.server"), value: `${server.host}:${server.port}` },
            {
              label: t("mail.security"),
              value: server.security === "none" ? c("no") : server.security.toUpperCase(),
            },
            { label: t("mail.user"), value: server.user },
            { label: t("mail.sender"), value: server.sender },
            { label: t("mail.links"), value: public_url },
            { label: t("mail.waiting"), value: waiting },
          ]}
        />
      </Stack>
      {latest.length > 0 && (
        <Box style={{ borderTop: "1px solid var(--line)" }}>
          <DataTable
            items={latest}
            columns={[
              { label: t("mail.written"), nowrap: true, render: (mail) => dates.dateTime(mail.created_at) },
              { label: t("mail.to"), render: (mail) => mail.address },
              {
                label: c("state"),
                render: ({ state }) => <StatusBadge {...LOOKS[state]}>{t(`mail.${state}`)}</StatusBadge>,
              },
              { label: c("reason"), render: (mail) => mail.cause },
            ]}
          />
        </Box>
      )}
    </>
  );
}

/** For administrators only. */
export function MailPanel() {
  const t = useWords(words);
  const admin = useHasRole()("admin");
  const query = useQuery({
    queryKey: ["mail"],
    queryFn: () => call(api.GET("/api/v1/mail")),
    refetchInterval: ({ state }) => (state.data?.waiting ? 2000 : 30_000),
    enabled: admin,
  });
  const test = useAction(() => call(api.POST("/api/v1/mail/test")));
  if (!admin) return null;
  return (
    <Panel
      flush
      title={t("mail")}
      hint={query.data?.server && t("mail.hint")}
      actions={
        query.data?.server && (
          <Button
            size="xs"
            variant="default"
            leftSection={<IconSend size={14} />}
            loading={test.isPending}
            onClick={() => test.mutate()}
          >
            {t("mail.test")}
          </Button>
        )
      }
    >
      <Loaded query={query}>{(status) => <MailState status={status} />}</Loaded>
    </Panel>
  );
}
