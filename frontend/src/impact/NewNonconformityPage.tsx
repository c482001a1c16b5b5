import { Alert, Select, Stack, Text, Textarea, TextInput } from "@mantine/core";
import { IconInfoCircle } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useNavigate, useSearchParams } from "react-router";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { Form } from "../shared/Form";
import { Page, Panel } from "../shared/layout";
import { normaliseNumber } from "../shared/numbers";
import { Picker } from "../shared/Picker";
import { instruments } from "../shared/sources";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { NonconformityTable } from "./NonconformityTable";
import words from "./words";

export default function NewNonconformityPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const navigate = useNavigate();
  const [address] = useSearchParams();
  const form = useServerForm({
    initial: {
      instrument_id: Number(address.get("instrument")) || null,
      certificate_id: address.get("certificate"),
      error: "",
      since: "",
      description: "",
    },
    required: ["instrument_id", "description"],
    check: ({ certificate_id, error }): Record<string, string> =>
      certificate_id || error.trim() ? {} : { error: c("form.required") },
    save: ({ instrument_id, certificate_id, error, since, description }) => {
      const found = certificate_id ? { certificate_id: Number(certificate_id) } : { error: normaliseNumber(error) };
      const body = { ...found, instrument_id: instrument_id ?? 0, since: since || null, description };
      return call(api.POST("/api/v1/nonconformities", { body }));
    },
    onSaved: ({ id }) => void navigate(`/nonconformities/${id}`, { replace: true }),
  });
  const { instrument_id: id, certificate_id: chosen } = form.values;
  const { data: instrument } = useQuery({
    queryKey: ["picked", "instruments", id],
    queryFn: () => instruments().get(id ?? 0),
    enabled: id !== null,
  });
  const standing = (instrument?.certificates ?? [])
    .filter(({ replaced }) => !replaced)
    .toSorted((a, b) => b.calibrated_on.localeCompare(a.calibrated_on));
  const finders = standing.filter(({ as_found }) => as_found.length > 0);
  const finder = finders.find((one) => String(one.id) === chosen);
  const lastGood = standing.find((one) => (finder ? one.calibrated_on < finder.calibrated_on : !one.out_of_tolerance));

  return (
    <Page narrow title={t("new")} crumbs={[{ label: t("nonconformities"), to: "/nonconformities" }]}>
      <Form page form={form} submitLabel={t("new.submit")} onCancel={() => void navigate(-1)}>
        <Panel>
          <Stack gap="sm">
            <Picker
              source={instruments()}
              label={c("instrument")}
              {...form.field("instrument_id")}
              onChange={(next) => form.setValues({ instrument_id: next, certificate_id: null })}
            />
            <div className="fields roomy">
              <TextInput
                label={t("error")}
                description={t("error.hint")}
                disabled={Boolean(chosen)}
                {...form.field("error")}
                required={!chosen}
              />
              {(finders.length > 0 || chosen) && (
                <Select
                  clearable
                  clearButtonProps={{ "aria-label": c("clear") }}
                  label={t("finder")}
                  description={t("finder.hint")}
                  data={finders.map((one) => ({
                    value: String(one.id),
                    label: `${one.number} · ${dates.date(one.calibrated_on)}`,
                  }))}
                  {...form.field("certificate_id")}
                />
              )}
              <TextInput
                type="date"
                max={dates.today()}
                label={t("since")}
                description={
                  lastGood
                    ? t("since.known", { day: dates.date(lastGood.calibrated_on), number: lastGood.number })
                    : t(instrument ? "since.ever" : "since.hint")
                }
                {...form.field("since")}
              />
            </div>
            <Textarea
              autosize
              minRows={2}
              label={t("description")}
              description={t("description.hint")}
              {...form.field("description")}
            />
            <Alert icon={<IconInfoCircle />} role="note" py="xs">
              {t("new.hint")}
            </Alert>
          </Stack>
        </Panel>
        {id !== null && (
          <Panel flush title={t("earlier")}>
            <NonconformityTable
              query={{ instrument_id: id }}
              empty={
                <Text c="dimmed" px="md" py="sm">
                  {t("none")}
                </Text>
              }
            />
          </Panel>
        )}
      </Form>
    </Page>
  );
}
