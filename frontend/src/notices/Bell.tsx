import { Anchor, Group, Popover, ScrollArea, Text, UnstyledButton } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { IconBell } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { Empty, Loaded } from "../shared/states";
import { useInbox } from "./inbox";
import { MarkAllRead, NoticeList } from "./NoticeList";
import words from "./words";

const MOST_COUNTED = 99;

function Unread({ onFollow }: { onFollow: () => void }) {
  const t = useWords(words);
  const query = useQuery({
    queryKey: ["notices", "unread", useInbox().data?.unread],
    queryFn: () => call(api.GET("/api/v1/notices", { params: { query: { unread: true, limit: 20 } } })),
    placeholderData: (before) => before,
  });
  return (
    <>
      <Group justify="space-between" px="md" py={8} style={{ borderBottom: "1px solid var(--line)" }}>
        <Text fw={600}>{t("notices")}</Text>
        <MarkAllRead newest={query.data?.items[0]} />
      </Group>
      <ScrollArea.Autosize mah="60vh" type="auto">
        <Loaded query={query}>
          {({ items }) =>
            items.length ? (
              <NoticeList notices={items} onFollow={onFollow} />
            ) : (
              <Empty compact title={t("noneUnread")} />
            )
          }
        </Loaded>
      </ScrollArea.Autosize>
      <Group justify="center" p={8} style={{ borderTop: "1px solid var(--line)" }}>
        <Anchor component={Link} to="/notices" fz="sm" onClick={onFollow}>
          {t("all")}
        </Anchor>
      </Group>
    </>
  );
}

export function Bell() {
  const t = useWords(words);
  const unread = useInbox().data?.unread ?? 0;
  const [opened, { toggle, close }] = useDisclosure();
  return (
    <Popover opened={opened} onDismiss={close} position="bottom-start" shadow="md" trapFocus returnFocus>
      <Popover.Target>
        <UnstyledButton className="navigation-item bell" aria-label={t("bell", { unread })} onClick={toggle}>
          <IconBell size={18} stroke={1.6} />
          {unread > 0 && <span>{unread > MOST_COUNTED ? `${MOST_COUNTED}+` : unread}</span>}
        </UnstyledButton>
      </Popover.Target>
      <Popover.Dropdown p={0} w="min(28rem, 94vw)">
        <Unread onFollow={close} />
      </Popover.Dropdown>
    </Popover>
  );
}
