import { Alert, Button, CopyButton, Group, Select, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Page, Panel } from "../shared/layout";
import { useSession } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import { at, useCalendar } from "./display";
import words from "./words";

export default function FeedsPage() {
  const t = useWords(words);
  const dates = useDates();
  const { user } = useSession();
  const calendar = useCalendar(dates.today(), 1).data;
  const [subject, setSubject] = useState(user?.roles.includes("engineer") ? `engineer_id ${user.id}` : null);
  const feeds = useQuery({ queryKey: ["feeds"], queryFn: () => call(api.GET("/api/v1/calendar/feeds")) });
  const making = useAction((chosen: string) => {
    const [field = "", id] = chosen.split(" ");
    return call(api.POST("/api/v1/calendar/feeds", { body: { [field]: Number(id) } }));
  });
  const revoking = useAction(
    (id: number) => call(api.DELETE("/api/v1/calendar/feeds/{id}", at(id))),
    t("feed.revoked"),
  );
  const made = feeds.data?.some(({ id }) => id === making.data?.id) ? making.data : undefined;
  const address = `${window.location.origin}${made?.path}`;
  const choices = (["engineers", "benches"] as const).map((rows) => ({
    group: t(`rows.${rows}`),
    items: (calendar?.[rows] ?? []).map(({ id, label }) => ({
      value: `${rows === "benches" ? "bench_id" : "engineer_id"} ${id}`,
      label,
    })),
  }));
  return (
    <Page narrow title={t("feeds")} subtitle={t("feeds.hint")} crumbs={[{ label: t("calendar"), to: "/calendar" }]}>
      <Group align="flex-end" gap="xs">
        <Select w={320} searchable label={t("feed.subject")} data={choices} value={subject} onChange={setSubject} />
        <Button disabled={!subject} loading={making.isPending} onClick={() => subject && making.mutate(subject)}>
          {t("feed.make")}
        </Button>
      </Group>
      {made && (
        <Alert title={made.label}>
          {t("feed.once")}
          <Group gap="xs" mt="xs">
            <TextInput
              flex={1}
              readOnly
              aria-label={t("feed.address")}
              value={address}
              onFocus={({ currentTarget }) => currentTarget.select()}
            />
            <CopyButton value={address}>
              {({ copied, copy }) => (
                <Button variant="default" onClick={copy}>
                  {t(copied ? "copied" : "copy")}
                </Button>
              )}
            </CopyButton>
          </Group>
        </Alert>
      )}
      <Panel flush>
        <Loaded query={feeds}>
          {(items) =>
            items.length === 0 ? (
              <Empty compact title={t("feeds.none")} hint={t("feeds.none.hint")} />
            ) : (
              <DataTable
                items={items}
                columns={[
                  { label: t("feed.subject"), render: ({ label }) => label },
                  { label: t("feed.by"), render: (feed) => `${feed.user.label} · ${dates.dateTime(feed.created_at)}` },
                  {
                    label: "",
                    numeric: true,
                    render: ({ id }) => (
                      <Button variant="subtle" color="red" size="compact-sm" onClick={() => revoking.mutate(id)}>
                        {t("feed.revoke")}
                      </Button>
                    ),
                  },
                ]}
              />
            )
          }
        </Loaded>
      </Panel>
    </Page>
  );
}
