import { Alert, Radio, Stack, Text, Textarea } from "@mantine/core";
import { IconAlertOctagon } from "@tabler/icons-react";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { FormModal } from "../shared/Form";
import { useServerForm } from "../shared/useServerForm";
import { type Decision, DECISIONS, type Impact, type Nonconformity, VerdictMove } from "./parts";
import decisionWords from "./decision-words";
import words from "./words";

interface DecisionDialogProps {
  found: Nonconformity;
  /** Some tests, or all the undecided ones whose verdict stays. */
  about: Impact[] | "unchanged";
  onSaved: () => void;
  onClose: () => void;
}

export function DecisionDialog({ found, about, onSaved, onClose }: DecisionDialogProps) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const impacts = about === "unchanged" ? [] : about;
  const only = impacts.length === 1 ? impacts[0] : undefined;
  const turned = impacts.filter(({ turns }) => turns).length;
  const decided = impacts.filter(({ decision }) => decision).length;
  const unknown = impacts.some(({ verdict_after }) => !verdict_after);
  const form = useServerForm({
    initial: { decision: only?.decision ?? "", comment: only?.comment ?? "" },
    required: ["decision"],
    save: ({ decision, comment }) =>
      call(
        api.POST("/api/v1/nonconformities/{id}/decisions", {
          params: { path: { id: found.id } },
          body: {
            version: found.version,
            decision: decision as Decision,
            comment,
            impact_ids: impacts.map(({ id }) => id),
            all_unchanged: about === "unchanged",
          },
        }),
      ),
    onSaved: () => {
      onSaved();
      onClose();
    },
    done: d("decided"),
  });
  const title = only
    ? d("decide.title", { test: only.test.number })
    : d(about === "unchanged" ? "decide.unchanged" : "decide.chosen", {
        count: about === "unchanged" ? found.undecided_unchanged : impacts.length,
      });
  return (
    <FormModal form={form} title={title} submitLabel={d("decide.submit")} onClose={onClose}>
      {only && (
        <div>
          <Text>{`${only.test.pump.label} · ${only.test.customer.label}`}</Text>
          <VerdictMove impact={only} />
        </div>
      )}
      {!only && turned > 0 && (
        <Alert color="red" py="xs" icon={<IconAlertOctagon />} title={t("finding.turned", { count: turned })} />
      )}
      {!only && decided > 0 && <Text c="yellow.9">{d("decide.replaces", { count: decided })}</Text>}
      <Radio.Group label={d("decision")} {...form.field("decision")}>
        <Stack gap="sm" my={6}>
          {DECISIONS.map((value) => (
            <Radio
              key={value}
              value={value}
              disabled={value === "amend" && unknown}
              label={d(`decision.${value}`)}
              description={value === "amend" && unknown ? t("unknown.hint") : d(`decision.${value}.hint`)}
            />
          ))}
        </Stack>
      </Radio.Group>
      <Textarea
        autosize
        minRows={2}
        label={d("comment")}
        {...form.field("comment")}
        required={form.values.decision === "no_effect" && (turned > 0 || unknown)}
      />
      <Text c="dimmed">{d("decide.hint")}</Text>
    </FormModal>
  );
}
