import { Group } from "@mantine/core";
import { IconAlertOctagon, IconBan } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { TextLink } from "../shared/layout";
import type { Trace } from "./sources";
import words from "./words";

/** What speaks against an instrument at the time of the readings. */
export function Doubts({ channel }: { channel: Trace["channels"][number] }) {
  const t = useWords(words);
  return (
    <Group gap={3}>
      {!channel.in_service && (
        <StatusBadge tone="bad" icon={IconBan}>
          {t("notInService")}
        </StatusBadge>
      )}
      {channel.nonconformities.map(({ id, label }) => (
        <TextLink key={id} to={`/nonconformities/${id}`}>
          <StatusBadge tone="bad" icon={IconAlertOctagon}>
            {label}
          </StatusBadge>
        </TextLink>
      ))}
    </Group>
  );
}
