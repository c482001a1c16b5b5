import { Checkbox, NumberInput, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, ApiError, call, type Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { EditButton } from "../../shared/buttons";
import { FormModal } from "../../shared/Form";
import { Facts, Panel } from "../../shared/layout";
import { useServerForm } from "../../shared/useServerForm";
import common from "../../shared/words";
import words from "./words";

type Settings = Schemas["SettingsOut"];

const valuesOf = ({ version, number_pattern, number_digits, number_yearly, first_number }: Settings) => ({
  version,
  number_pattern,
  number_digits,
  number_yearly,
  first_number,
});

function Example({ values }: { values: ReturnType<typeof valuesOf> }) {
  const t = useWords(words);
  const [{ number_pattern, number_digits, number_yearly, first_number }] = useDebouncedValue(values, 250);
  const query = { number_pattern, number_digits, number_yearly, first_number };
  const { data, error } = useQuery({
    queryKey: ["next-number", query],
    queryFn: () => call(api.GET("/api/v1/signing/numbering/next", { params: { query } })),
    placeholderData: keepPreviousData,
  });
  return (
    <Text role="status" c={error ? "red.8" : undefined}>
      {t("next")}: {error ? error instanceof ApiError && error.errors[0]?.message : <b>{data?.next_number}</b>}
    </Text>
  );
}

function NumberingDialog({ settings, onClose }: { settings: Settings; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const form = useServerForm({
    initial: valuesOf(settings),
    required: ["number_pattern", "number_digits", "first_number"],
    save: (body) => call(api.PUT("/api/v1/signing/numbering", { body })),
    reload: async () => valuesOf(await call(api.GET("/api/v1/signing/settings"))),
    done: c("saved"),
    onSaved: onClose,
  });
  const whole = { allowDecimal: false, allowNegative: false, min: 1 };
  return (
    <FormModal form={form} title={t("numbering")} onClose={onClose}>
      <TextInput
        data-autofocus
        maxLength={60}
        label={t("pattern")}
        description={t("pattern.hint")}
        {...form.field("number_pattern")}
      />
      <div className="fields">
        <NumberInput
          {...whole}
          max={9}
          label={t("digits")}
          description={t("digits.hint")}
          {...form.field("number_digits")}
        />
        <NumberInput
          {...whole}
          disabled={settings.numbering_begun}
          label={t("first")}
          description={t("first.hint")}
          {...form.field("first_number")}
        />
      </div>
      <Checkbox label={t("yearly")} {...form.getInputProps("number_yearly", { type: "checkbox" })} />
      <Example values={form.values} />
    </FormModal>
  );
}

export function Numbering({ settings }: { settings: Settings }) {
  const t = useWords(words);
  const c = useWords(common);
  return (
    <Panel
      title={t("numbering")}
      hint={t("numbering.hint")}
      actions={
        <EditButton
          size="xs"
          roles={["admin"]}
          dialog={(close) => <NumberingDialog settings={settings} onClose={close} />}
        />
      }
    >
      <Facts
        facts={[
          { label: t("next"), value: <b>{settings.next_number}</b> },
          { label: t("pattern"), value: settings.number_pattern },
          { label: t("yearly"), value: c(settings.number_yearly ? "yes" : "no") },
        ]}
      />
    </Panel>
  );
}
