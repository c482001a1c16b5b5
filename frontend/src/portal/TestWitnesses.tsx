import { Button, CloseButton, Group, Stack, Text } from "@mantine/core";
import { IconAccessPoint, IconAccessPointOff, IconAlertTriangle } from "@tabler/icons-react";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { OfferButton } from "../shared/buttons";
import { FormModal } from "../shared/Form";
import { TextLink } from "../shared/layout";
import { Picker } from "../shared/Picker";
import { useHasRole } from "../shared/session";
import { users } from "../shared/sources";
import { useServerForm } from "../shared/useServerForm";
import { at, Countersignatures } from "./parts";
import words from "./words";

type Test = Schemas["TestOut"];

function InviteDialog({ test: { id, customer }, onClose }: { test: Test; onClose: () => void }) {
  const t = useWords(words);
  const form = useServerForm({
    initial: { user_id: null as number | null },
    required: ["user_id"],
    save: ({ user_id }) =>
      call(api.POST("/api/v1/tests/{id}/witnesses", { ...at(id), body: { user_id: user_id ?? 0 } })),
    onSaved: onClose,
  });
  const search = (q: string) =>
    call(api.GET("/api/v1/users", { params: { query: { q, customer_id: customer.id, active: true } } }));
  return (
    <FormModal form={form} size="md" title={t("witness.invite")} submitLabel={t("witness.send")} onClose={onClose}>
      <Text>{t("witness.hint")}</Text>
      <Picker
        label={t("witness")}
        source={{ ...users(), key: ["users", customer.id], search }}
        {...form.field("user_id")}
      />
      <Text size="xs" c="dimmed">
        {t("witness.account")} <TextLink to={`/customers/${customer.id}`}>{customer.label}</TextLink>
      </Text>
    </FormModal>
  );
}

/** On the staff's test page: who may watch, whether they can now, and what they have signed. */
export function TestWitnesses({ test }: { test: Test }) {
  const t = useWords(words);
  const hasRole = useHasRole();
  const { id, version, verdict, state } = test;
  const { data } = useQuery({
    queryKey: ["witnesses", id, version, verdict],
    queryFn: () => call(api.GET("/api/v1/tests/{id}/witnesses", at(id))),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.data?.witnesses.length ? 5000 : false),
  });
  const show = useAction((shown: boolean) =>
    call(api.POST("/api/v1/tests/{id}/live-view", { ...at(id), body: { shown } })),
  );
  const revoke = useAction((witness_id: number) =>
    call(api.POST("/api/v1/tests/{id}/witnesses/{witness_id}/revoke", { params: { path: { id, witness_id } } })),
  );
  if (!data) return null;
  const { witnesses, countersignatures, holds_signing, live, not_live, invitable } = data;
  const invites = invitable && hasRole("manager");
  const acts = hasRole("manager", "engineer");
  if (!invites && !holds_signing && witnesses.length + countersignatures.length === 0) return null;
  return (
    <Stack component="section" aria-label={t("witnesses")} gap={6} mb={4}>
      <Group gap="4px 12px" fz="xs">
        {witnesses.map(({ id, user }) => (
          <Group key={id} gap={2}>
            {t("witness")}: {user.label}
            {acts && (
              <CloseButton
                size="sm"
                aria-label={`${t("revoke")}: ${user.label}`}
                title={t("revoke")}
                onClick={() => revoke.mutate(id)}
              />
            )}
          </Group>
        ))}
        {invites && (
          <OfferButton
            roles={["manager"]}
            size="compact-xs"
            variant="default"
            label={t("witness.invite")}
            dialog={(close) => <InviteDialog test={test} onClose={close} />}
          />
        )}
        {holds_signing && (
          <StatusBadge tone="caution" icon={IconAlertTriangle}>
            {t("witness.holds")}
          </StatusBadge>
        )}
        {witnesses.length > 0 && state === "running" && (
          <>
            <StatusBadge tone={live ? "good" : "neutral"} icon={live ? IconAccessPoint : IconAccessPointOff}>
              {t(live ? "live.on" : "live.off")}
            </StatusBadge>
            {not_live}
            {acts && (
              <Button size="compact-xs" variant="default" loading={show.isPending} onClick={() => show.mutate(!live)}>
                {t(live ? "live.pause" : "live.show")}
              </Button>
            )}
          </>
        )}
      </Group>
      <Countersignatures items={countersignatures} />
    </Stack>
  );
}
