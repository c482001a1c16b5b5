import { Box, Code, Group, Text } from "@mantine/core";
import { IconBan, IconCheck, IconClockOff } from "@tabler/icons-react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { OfferButton } from "../shared/buttons";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { TextLink } from "../shared/layout";
import { EVERYONE } from "../shared/session";
import { useServerForm } from "../shared/useServerForm";
import words from "./words";

type Token = Schemas["ApiTokenOut"];

const LOOKS = {
  active: { tone: "good", icon: IconCheck },
  expired: { tone: "neutral", icon: IconClockOff },
  revoked: { tone: "neutral", icon: IconBan },
} as const;

function RevokeDialog({ token: { id, name }, onClose }: { token: Token; onClose: () => void }) {
  const t = useWords(words);
  const form = useServerForm({
    initial: {},
    save: () => call(api.POST("/api/v1/api-tokens/{id}/revoke", { params: { path: { id } } })),
    done: t("revoked"),
    onSaved: onClose,
  });
  return (
    <FormModal
      form={form}
      size="md"
      title={t("revoke.title", { name })}
      submitLabel={t("revoke")}
      danger
      onClose={onClose}
    >
      <Text>{t("revoke.hint")}</Text>
    </FormModal>
  );
}

export function useTokenColumns({ withOwner = false } = {}): Column<Token>[] {
  const t = useWords(words);
  const dates = useDates();
  const owner: Column<Token> = {
    label: t("owner"),
    render: ({ user }) => <TextLink to={`/users/${user.id}`}>{user.label}</TextLink>,
  };
  return [
    {
      label: t("name"),
      render: ({ name, ending }) => (
        <Box miw={130}>
          {name}
          <Text size="xs" c="dimmed" ff="monospace">
            …{ending}
          </Text>
        </Box>
      ),
    },
    ...(withOwner ? [owner] : []),
    {
      label: t("scopes"),
      render: ({ scopes }) => (
        <Group gap={4}>
          {scopes.map((scope) => (
            <Code key={scope}>{scope}</Code>
          ))}
        </Group>
      ),
    },
    { label: t("lastUsed"), nowrap: true, render: (token) => dates.dateTime(token.last_used_at) || t("never") },
    {
      label: t("state"),
      nowrap: true,
      render: ({ status, revoked_at, expires_at }) => (
        <StatusBadge {...LOOKS[status]}>
          {t(`status.${status}`, { date: dates.date(status === "revoked" ? revoked_at : expires_at) })}
        </StatusBadge>
      ),
    },
    {
      label: "",
      numeric: true,
      nowrap: true,
      render: (token) =>
        token.status === "active" && (
          <OfferButton
            roles={EVERYONE}
            label={t("revoke")}
            variant="subtle"
            color="red"
            size="compact-sm"
            dialog={(close) => <RevokeDialog token={token} onClose={close} />}
          />
        ),
    },
  ];
}
