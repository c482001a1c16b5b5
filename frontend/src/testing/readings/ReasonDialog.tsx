import { Button, Group, List, Modal, Stack, Text, Textarea } from "@mantine/core";
import { type SyntheticEvent, useState } from "react";

import { useWords } from "../../i18n";
import common from "../../shared/words";
import { showEntry } from "../grid/cells";
import { unitLabel } from "../grid/columns";
import { type Correction, correctionsOf } from "../grid/request";
import { type Readings, useNotation } from "./useReadings";
import type { Saving } from "./useSaving";
import words from "./words";

const MOST_LISTED = 100;

export function ReasonDialog({
  readings,
  reason,
  setReason,
  send,
  close,
}: NonNullable<Saving["reasonDialog"]> & { readings: Readings }) {
  const t = useWords(words);
  const c = useWords(common);
  const notation = useNotation();
  const [missing, setMissing] = useState(false);
  const corrections = correctionsOf(readings.draft, readings.stored);

  function describe(one: Correction): string {
    if (one.kind === "unit") {
      return t("correction.unit", {
        column: one.field.label,
        from: unitLabel(one.field, one.from),
        to: unitLabel(one.field, one.to),
      });
    }
    const row = t("row", { row: one.position });
    if (one.kind === "day")
      return `${row}, ${t("measuredOn")}: ${notation.dates.date(one.from)} → ${notation.dates.date(one.to)}`;
    if (one.kind !== "cell") return `${row}: ${t(`mark.${one.kind}`)}`;
    return `${row}, ${one.field.label}: ${showEntry(one.field, one.from, notation)} → ${showEntry(one.field, one.to, notation) || "—"}`;
  }

  function submit(event: SyntheticEvent) {
    event.preventDefault();
    if (reason.trim()) send();
    else setMissing(true);
  }

  return (
    <Modal opened onClose={close} title={t("correction")} size="lg" closeButtonProps={{ "aria-label": c("close") }}>
      <Stack component="form" gap="sm" onSubmit={submit}>
        <Text c="dimmed">{t("correction.hint")}</Text>
        <List size="sm" mah="35vh" style={{ overflowY: "auto" }}>
          {corrections.slice(0, MOST_LISTED).map((one, index) => (
            <List.Item key={index}>{describe(one)}</List.Item>
          ))}
          {corrections.length > MOST_LISTED && (
            <List.Item>{t("more", { count: corrections.length - MOST_LISTED })}</List.Item>
          )}
        </List>
        <Textarea
          data-autofocus
          withAsterisk
          autosize
          minRows={2}
          label={c("reason")}
          value={reason}
          error={missing && !reason.trim() && c("form.required")}
          onChange={({ currentTarget }) => setReason(currentTarget.value)}
        />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={close}>
            {c("cancel")}
          </Button>
          <Button type="submit">{t("correction.save")}</Button>
        </Group>
      </Stack>
    </Modal>
  );
}
