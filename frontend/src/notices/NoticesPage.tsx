import { Group, Switch } from "@mantine/core";
import { IconBell } from "@tabler/icons-react";

import { api, call } from "../api/client";
import exportWords from "../exports/words";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { useDates } from "../shared/dates";
import { flagFilter, ListPage, useAddressState } from "../shared/ListPage";
import { useSession } from "../shared/session";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useInbox } from "./inbox";
import { MarkAllRead, NoticeList } from "./NoticeList";
import words from "./words";

export default function NoticesPage() {
  const t = useWords(words);
  const c = useWords(common);
  const e = useWords(exportWords);
  const dates = useDates();
  const { user } = useSession();
  const inbox = useInbox().data;
  const [address] = useAddressState();
  const choose = useAction((wanted: boolean) => call(api.PUT("/api/v1/inbox/mail", { body: { wanted } })), c("saved"));
  return (
    <ListPage
      narrow
      title={t("notices")}
      actions={
        inbox?.mail_available && (
          <Switch
            label={t("byMail", { address: user?.email ?? "" })}
            checked={choose.isPending ? choose.variables : inbox.mail_wanted}
            onChange={({ currentTarget }) => choose.mutate(currentTarget.checked)}
          />
        )
      }
      queryKey="notices"
      load={(query) => call(api.GET("/api/v1/notices", { params: { query } }))}
      refetchInterval={30_000}
      searchHint={t("search")}
      filters={[flagFilter("unread", t("onlyUnread"))]}
      columns={[
        { label: e("time"), render: ({ created_at }) => dates.dateTime(created_at) },
        { label: t("notices"), render: ({ text }) => text },
        { label: t("unread"), render: ({ read }) => c(read ? "no" : "yes") },
      ]}
      table={(notices) => (
        <>
          {Boolean(inbox?.unread) && !address.get("q") && (
            <Group justify="flex-end" px="xs" py={4} style={{ borderBottom: "1px solid var(--line)" }}>
              <MarkAllRead newest={notices[0]} />
            </Group>
          )}
          <NoticeList notices={notices} />
        </>
      )}
      empty={<Empty icon={IconBell} title={t("none")} hint={t("none.hint")} />}
    />
  );
}
