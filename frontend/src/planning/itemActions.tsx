import { Group, Radio, Text, Textarea, TextInput } from "@mantine/core";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import portal from "../portal/words";
import { OfferButton } from "../shared/buttons";
import { FormModal } from "../shared/Form";
import { useHasRole } from "../shared/session";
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
  const c = useWords(common);
  const p = useWords(portal);
  const waives = useHasRole()("manager");
  const [answer, setAnswer] = useState("attended");
  const attended = answer === "attended";
  const form = useServerForm({
    initial: { name: "", reason: "" },
    required: attended ? ["name"] : ["name", "reason"],
    save: ({ name, reason }) =>
      call(
        api.POST("/api/v1/tests/{id}/witnessing", {
          ...at(testId),
          body: { name, attended, reason: attended ? "" : reason },
        }),
      ),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} size="md" title={t("witness")} onClose={onClose}>
      <TextInput label={t("witness.name")} data-autofocus {...form.field("name")} />
      <Radio.Group aria-label={t("witness")} value={answer} onChange={setAnswer}>
        <Group>
          <Radio value="attended" label={t("witness.attended")} />
          <Radio value="waived" disabled={!waives} label={t("witness.waived")} />
        </Group>
      </Radio.Group>
      {!attended && (
        <Textarea autosize minRows={2} label={c("reason")} description={p("waiver.reason")} {...form.field("reason")} />
      )}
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
        {seen?.reason && ` · ${seen.reason}`}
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
