import { Alert, Button, PasswordInput, Stack, Text, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";

import { api, call, type Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { useRefresh } from "../../shared/actions";
import { EditButton } from "../../shared/buttons";
import { useDates } from "../../shared/dates";
import { FormModal } from "../../shared/Form";
import { Facts, Panel } from "../../shared/layout";
import { useHasRole } from "../../shared/session";
import { useErrorText } from "../../shared/states";
import { useServerForm } from "../../shared/useServerForm";
import common from "../../shared/words";
import words from "./words";

type Settings = Schemas["SettingsOut"];

const valuesOf = ({ version, stamp_url, stamp_user }: Settings) => ({
  version,
  stamp_url,
  stamp_user,
  stamp_password: "",
});

function StampsDialog({ settings, onClose }: { settings: Settings; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const form = useServerForm({
    initial: valuesOf(settings),
    save: (body) => call(api.PUT("/api/v1/signing/stamps", { body })),
    reload: async () => valuesOf(await call(api.GET("/api/v1/signing/settings"))),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} title={t("stamps")} onClose={onClose}>
      <TextInput data-autofocus label={t("url")} description={t("url.hint")} {...form.field("stamp_url")} />
      <div className="fields">
        <TextInput label={t("user")} description={t("user.hint")} autoComplete="off" {...form.field("stamp_user")} />
        <PasswordInput
          label={t("password")}
          description={t("password.hint")}
          autoComplete="new-password"
          {...form.field("stamp_password")}
        />
      </div>
    </FormModal>
  );
}

export function Stamps({ settings }: { settings: Settings }) {
  const t = useWords(words);
  const dates = useDates();
  const errorText = useErrorText();
  const isAdmin = useHasRole()("admin");
  const trial = useMutation({
    mutationFn: () => call(api.POST("/api/v1/signing/stamps/check")),
    onSuccess: useRefresh(),
  });
  return (
    <Panel
      title={t("stamps")}
      hint={t("stamps.hint")}
      actions={
        <>
          {isAdmin && settings.stamp_url && (
            <Button size="xs" variant="default" loading={trial.isPending} onClick={() => trial.mutate()}>
              {t("trial")}
            </Button>
          )}
          <EditButton
            size="xs"
            roles={["admin"]}
            dialog={(close) => <StampsDialog settings={settings} onClose={close} />}
          />
        </>
      }
    >
      <Stack gap="sm" style={{ overflowWrap: "anywhere" }}>
        {settings.stamp_url ? (
          <Facts
            facts={[
              { label: t("url"), value: settings.stamp_url, wide: true },
              { label: t("user"), value: settings.stamp_user },
            ]}
          />
        ) : (
          <Text>{t("stamps.none")}</Text>
        )}
        {trial.data && (
          <Alert color="green" py="xs">
            {t("trial.done", { service: trial.data.service, at: dates.exactTime(trial.data.at) })}
          </Alert>
        )}
        {trial.error && (
          <Alert color="red" py="xs">
            {errorText(trial.error)}
          </Alert>
        )}
      </Stack>
    </Panel>
  );
}
