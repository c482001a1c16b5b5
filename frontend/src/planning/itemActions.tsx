import { Group, Radio, Text, Textarea, TextInput } from "@mantine/core";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { FormModal } from "../shared/Form";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { at } from "./sources";
import words from "./words";

type Item = Schemas["PlanItemOut"];

interface ReasonProps {
  title: string;
  hint: string;
  submitLabel: string;
  save: (body: { reason: string }) => Promise<unknown>;
  onClose: () => void;
}

export function ReasonDialog({ hint, save, ...dialog }: ReasonProps) {
  const c = useWords(common);
  const form = useServerForm({ initial: { reason: "" }, required: ["reason"], save, onSaved: dialog.onClose });
  return (
    <FormModal form={form} size="md" {...dialog}>
      <Text>{hint}</Text>
      <Textarea label={c("reason")} autosize minRows={2} data-autofocus {...form.field("reason")} />
    </FormModal>
  );
}

/** Offered once the item's latest attempt has ended. */
export function RetestButton({ item }: { item: Item }) {
  const t = useWords(words);
  const last = item.attempts.at(-1);
  if (last?.state !== "approved" && last?.state !== "aborted") return null;
  return (
    <OfferButton
      roles={["manager"]}
      size="compact-xs"
      variant={item.status === "passed" || item.status === "recorded" ? "subtle" : "light"}
      label={t("retest")}
      dialog={(close) => (
        <ReasonDialog
          title={`${last.test.label} · ${item.title}`}
          hint={t("retest.hint")}
          submitLabel={t("retest")}
          save={(body) => call(api.POST("/api/v1/tests/{id}/retest", { ...at(last.test.id), body }))}
          onClose={close}
        />
      )}
    />
  );
}

function WitnessDialog({ testId, onClose }: { testId: number; onClose: () => void }) {
  const t = useWords(words);
  const [answer, setAnswer] = useState("attended");
  const form = useServerForm({
    initial: { name: "" },
    required: ["name"],
    save: ({ name }) =>
      call(
        api.POST("/api/v1/tests/{id}/witnessing", { ...at(testId), body: { name, attended: answer === "attended" } }),
      ),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} size="md" title={t("witness")} onClose={onClose}>
      <TextInput label={t("witness.name")} data-autofocus {...form.field("name")} />
      <Radio.Group aria-label={t("witness")} value={answer} onChange={setAnswer}>
        <Group>
          <Radio value="attended" label={t("witness.attended")} />
          <Radio value="waived" label={t("witness.waived")} />
        </Group>
      </Radio.Group>
    </FormModal>
  );
}

export function WitnessPoint({ testId, seen }: { testId: number; seen: Item["witnessing"] }) {
  const t = useWords(words);
  return (
    <Group gap={6}>
      <Text size="xs" fw={500}>
        {t("witness")}
        {seen && `: ${seen.name} · ${t(seen.attended ? "witness.attended" : "witness.waived")}`}
      </Text>
      <OfferButton
        roles={["manager", "engineer"]}
        size="compact-xs"
        variant="subtle"
        label={t("witness.record")}
        dialog={(close) => <WitnessDialog testId={testId} onClose={close} />}
      />
    </Group>
  );
}
