import "./notices.css";

import { ActionIcon, Button, Text, VisuallyHidden } from "@mantine/core";
import { IconCheck, IconChecks } from "@tabler/icons-react";
import { Link } from "react-router";

import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { type Notice, useMarkRead } from "./inbox";
import words from "./words";

export function NoticeList({ notices, onFollow }: { notices: Notice[]; onFollow?: () => void }) {
  const t = useWords(words);
  const dates = useDates();
  const markRead = useMarkRead();
  return (
    <ul className="notices">
      {notices.map(({ id, text, link, read, created_at }) => (
        <li key={id} data-unread={read ? undefined : true}>
          <Link
            to={link}
            onClick={() => {
              if (!read) markRead.mutate({ ids: [id] });
              onFollow?.();
            }}
          >
            {!read && <VisuallyHidden>{t("unread")}: </VisuallyHidden>}
            <Text lineClamp={onFollow && 3} fw="inherit">
              {text}
            </Text>
            <Text size="xs" c="dimmed">
              {dates.dateTime(created_at)}
            </Text>
          </Link>
          {!read && (
            <ActionIcon
              variant="subtle"
              color="gray"
              aria-label={t("markRead")}
              title={t("markRead")}
              onClick={() => markRead.mutate({ ids: [id] })}
            >
              <IconCheck size={16} />
            </ActionIcon>
          )}
        </li>
      ))}
    </ul>
  );
}

/** `newest` is the latest notice on the screen: one that has come since stays unread. */
export function MarkAllRead({ newest }: { newest: Notice | undefined }) {
  const t = useWords(words);
  const markRead = useMarkRead();
  return (
    newest && (
      <Button
        variant="subtle"
        size="compact-sm"
        leftSection={<IconChecks size={16} />}
        loading={markRead.isPending}
        onClick={() => markRead.mutate({ up_to: newest.id })}
      >
        {t("markAllRead")}
      </Button>
    )
  );
}
