import { Button, Checkbox, FileButton, Group, Stack, Text } from "@mantine/core";
import { IconPaperclip } from "@tabler/icons-react";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { useNavigate } from "react-router";

import { api, call, multipart, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { Panel } from "../shared/layout";
import { ColumnMapping, FileOptions } from "../testing/importing/Mapping";
import { Notes, Problems } from "../testing/importing/parts";
import { Faults, Rows, Warnings } from "./Findings";
import { ProcedureSelect } from "./parts";
import type { RegisterChoices } from "./registers";
import words from "./words";

type Job = Schemas["ImportOut"];

/** The dry run of a file: what it found, the ways to mend that, and the step to the import itself. */
export function Review({ job, report }: { job: Job; report: Schemas["ImportReport"] }) {
  const t = useWords(words);
  const navigate = useNavigate();
  const client = useQueryClient();
  const { id, register, state, new_items } = job.summary;
  const { preview, fields, known, uncalculated } = report;
  const [choices, setChoices] = useState<RegisterChoices>(job.choices);
  const [sent, setSent] = useState("");
  const written = useRef(0);
  const version = () => Math.max(written.current, job.summary.version);
  const params = { path: { id } };
  const queryKey = ["register-import", String(id)];

  // One at a time, so that each names the version that the one before it made.
  const write = useMutation({
    scope: { id: `register-import-${id}` },
    mutationFn: (request: () => Promise<Job>) => request(),
    onSuccess: async (next) => {
      written.current = next.summary.version;
      await client.cancelQueries({ queryKey });
      client.setQueryData(queryKey, next);
    },
    onError: () => client.invalidateQueries({ queryKey }),
  });
  function check(next: RegisterChoices) {
    setChoices(next);
    const body = () => ({ version: version(), choices: next as Schemas["RegisterChoices"] });
    write.mutate(() => call(api.POST("/api/v1/register-imports/{id}/check", { params, body: body() })));
  }
  const scans = useMutation({
    mutationFn: async (files: File[]) => {
      for (const [index, file] of files.entries()) {
        setSent(`${index + 1} / ${files.length}`);
        const body = { file: file as unknown as string };
        await call(api.POST("/api/v1/register-imports/{id}/scans", { params, body, bodySerializer: multipart }));
      }
    },
    onSettled: () => check(choices),
  });
  const discard = useMutation({
    mutationFn: () =>
      call(api.DELETE("/api/v1/register-imports/{id}", { params: { ...params, query: { version: version() } } })),
    onSuccess: () => navigate(`/import?register=${register}`),
  });
  const start = () =>
    write.mutate(() => call(api.POST("/api/v1/register-imports/{id}/start", { params, body: { version: version() } })));

  const busy = state !== "checked" || write.isPending || scans.isPending;
  const clean = preview.problems.length === 0;
  const mapping = { preview, choices, onChange: check };
  return (
    <>
      <Panel>
        <Stack gap="sm">
          <Group justify="space-between">
            <Text fw={500} role="status" c={busy ? "dimmed" : undefined}>
              {t(clean ? "dry.clean" : "dry.faulty", { rows: report.row_count, fresh: new_items, known })}
            </Text>
            <Group gap="xs">
              <Button variant="subtle" color="gray" loading={discard.isPending} onClick={() => discard.mutate()}>
                {t(clean ? "discard" : "discard.another")}
              </Button>
              <Button variant="default" disabled={busy} onClick={() => check(choices)}>
                {t("again")}
              </Button>
              <Button disabled={busy || !clean || new_items === 0 || write.isError} onClick={start}>
                {t("start")}
              </Button>
            </Group>
          </Group>
          {register === "certificates" && (
            <Group gap="sm">
              <FileButton
                key={scans.submittedAt}
                multiple
                accept=".pdf,.xml"
                inputProps={{ "aria-label": t("scans") }}
                onChange={(files) => scans.mutate(files)}
              >
                {(props) => (
                  <Button
                    {...props}
                    variant="default"
                    disabled={scans.isPending}
                    leftSection={<IconPaperclip size={16} />}
                  >
                    {scans.isPending ? sent : t("scans")}
                  </Button>
                )}
              </FileButton>
              <Text c="dimmed">{t("scans.hint", { number: job.scans })}</Text>
            </Group>
          )}
          {(known > 0 || choices.skip_known) && (
            <Checkbox
              label={t("skipKnown")}
              checked={choices.skip_known ?? false}
              onChange={({ currentTarget }) => check({ ...choices, skip_known: currentTarget.checked })}
            />
          )}
          {(uncalculated > 0 || choices.without_curves) && (
            <Checkbox
              label={t("withoutCurves")}
              checked={choices.without_curves ?? false}
              onChange={({ currentTarget }) => check({ ...choices, without_curves: currentTarget.checked })}
            />
          )}
          <Problems texts={[]} error={write.error ?? scans.error ?? discard.error} />
          <Warnings texts={report.warnings} />
        </Stack>
      </Panel>
      <Faults problems={preview.problems} />
      <Panel title={t("mapping")} hint={t("mapping.hint")}>
        <Stack gap="sm">
          <FileOptions {...mapping}>
            {register === "past_tests" && (
              <ProcedureSelect
                value={choices.procedure ?? null}
                onChange={(procedure) => check({ ...choices, procedure })}
              />
            )}
          </FileOptions>
          {preview.columns.length > 0 && <ColumnMapping fields={fields} {...mapping} />}
          <Notes notes={preview.notes} />
        </Stack>
      </Panel>
      <Rows report={report} />
    </>
  );
}
