import { Button, CopyButton, Group, Modal, NativeSelect, Stack, Text, Textarea, TextInput } from "@mantine/core";
import { IconBan, IconCheck, IconClockOff, IconMail } from "@tabler/icons-react";
import { useState } from "react";

import accounts from "../accounts/words";
import { api, call, type Schemas } from "../api/client";
import { LANGUAGE_NAMES, LANGUAGES, useLanguage, useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { useHasRole } from "../shared/session";
import { Empty } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { at } from "./parts";
import words from "./words";

const INVITERS = ["manager", "admin"] as const;
const LOOKS = {
  open: { tone: "active", icon: IconMail, dashed: true },
  accepted: { tone: "good", icon: IconCheck },
  revoked: { tone: "neutral", icon: IconBan },
  expired: { tone: "neutral", icon: IconClockOff },
} as const;

function InviteDialog({ customerId, onClose }: { customerId: number; onClose: () => void }) {
  const t = useWords(words);
  const a = useWords(accounts);
  const c = useWords(common);
  const dates = useDates();
  const [issued, setIssued] = useState<Schemas["IssuedInvitation"]>();
  const form = useServerForm({
    initial: { name: "", email: "", language: useLanguage() },
    required: ["name", "email"],
    save: (body) => call(api.POST("/api/v1/customers/{id}/invitations", { ...at(customerId), body })),
    onSaved: setIssued,
  });
  if (issued)
    return (
      <Modal opened size="lg" title={t("invite")} onClose={onClose} closeOnClickOutside={false} withCloseButton={false}>
        <Stack gap="sm">
          <Text>{t(issued.mailed ? "invite.mailed" : "invite.unmailed", { email: issued.email })}</Text>
          <Textarea
            readOnly
            autosize
            label={t("invite.link")}
            description={t("invite.once", { at: dates.dateTime(issued.expires_at) })}
            value={issued.link}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
          <Group justify="flex-end" gap="xs">
            {window.isSecureContext && (
              <CopyButton value={issued.link}>
                {({ copied, copy }) => <Button onClick={copy}>{t(copied ? "copied" : "copy")}</Button>}
              </CopyButton>
            )}
            <Button variant="default" onClick={onClose}>
              {c("close")}
            </Button>
          </Group>
        </Stack>
      </Modal>
    );
  return (
    <FormModal form={form} size="md" title={t("invite")} submitLabel={t("invite.make")} onClose={onClose}>
      <TextInput data-autofocus label={a("fullName")} {...form.field("name")} />
      <TextInput label={a("email")} inputMode="email" {...form.field("email")} />
      <NativeSelect
        label={c("language")}
        data={LANGUAGES.map((value) => ({ value, label: LANGUAGE_NAMES[value] }))}
        {...form.field("language")}
      />
    </FormModal>
  );
}

export function Invitations({ customerId: id }: { customerId: number }) {
  const t = useWords(words);
  const a = useWords(accounts);
  const c = useWords(common);
  const dates = useDates();
  const invites = useHasRole()(...INVITERS);
  const revoke = useAction((one: number) => call(api.POST("/api/v1/invitations/{id}/revoke", at(one))));
  const dialog = (close: () => void) => <InviteDialog customerId={id} onClose={close} />;
  return (
    <Panel
      flush
      title={t("invitations")}
      actions={<AddButton minor roles={INVITERS} label={t("invite")} dialog={dialog} />}
    >
      <PagedList
        queryKey={["invitations", id]}
        load={(cursor) =>
          call(api.GET("/api/v1/customers/{id}/invitations", { params: { path: { id }, query: { cursor, limit: 8 } } }))
        }
        columns={[
          { label: a("fullName"), render: (one) => one.name },
          { label: a("email"), render: (one) => one.email },
          {
            label: t("invitations.by"),
            secondary: true,
            render: (one) => `${one.by.label}, ${dates.date(one.created_at)}`,
          },
          {
            label: c("state"),
            render: ({ status }) => <StatusBadge {...LOOKS[status]}>{t(`status.${status}`)}</StatusBadge>,
          },
          {
            label: "",
            numeric: true,
            render: (one) =>
              invites &&
              one.status === "open" && (
                <Button size="compact-xs" variant="subtle" color="red" onClick={() => revoke.mutate(one.id)}>
                  {t("revoke")}
                </Button>
              ),
          },
        ]}
        empty={<Empty compact title={t("invitations.none")} hint={t("invitations.hint")} />}
      />
    </Panel>
  );
}
