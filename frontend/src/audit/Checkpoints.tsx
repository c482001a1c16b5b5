import { Alert, Button, FileButton, Group, Modal, Stack, Text } from "@mantine/core";
import { IconDownload, IconShieldCheck, IconShieldX, IconUpload } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { useRef } from "react";

import { api, ApiError, call, multipart, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { useErrorText } from "../shared/states";
import common from "../shared/words";
import words from "./words";

/** Fetched first, so that a refusal to sign a broken chain is shown and not saved as a file. */
async function downloadCheckpoint() {
  const request = api.GET("/api/v1/audit/checkpoint", { parseAs: "blob" });
  const link = document.createElement("a");
  link.href = URL.createObjectURL((await call(request)) as Blob);
  const disposition = (await request).response.headers.get("Content-Disposition");
  link.download = disposition?.match(/checkpoint-[\d-]+\.json/)?.[0] ?? "checkpoint.json";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

const checkAgainst = (file: File) =>
  call(api.POST("/api/v1/audit/checkpoint/check", { body: { file: file as never }, bodySerializer: multipart }));

function Finding({ check, file }: { check: Schemas["CheckpointCheck"]; file: string }) {
  const t = useWords(words);
  const dates = useDates();
  const { sound, finding, made_at, entries } = check;
  return (
    <Alert
      color={sound ? "green" : "red"}
      icon={sound ? <IconShieldCheck /> : <IconShieldX />}
      title={t(sound ? "checkpoint.holds" : "checkpoint.fails")}
    >
      <Stack gap={6}>
        <Text size="xs">{t("checkpoint.made", { file, at: dates.exactTime(made_at) })}</Text>
        <Text>{finding}</Text>
        <Text fw={500}>{sound ? t("checkpoint.proves", { count: entries }) : t("checkpoint.act")}</Text>
        {sound && <Text>{t("checkpoint.limits")}</Text>}
      </Stack>
    </Alert>
  );
}

export function Checkpoints({ onClose }: { onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const errorText = useErrorText();
  const forgetFile = useRef<() => void>(null);
  const download = useMutation({ mutationFn: downloadCheckpoint });
  const check = useMutation({ mutationFn: checkAgainst, onSettled: () => forgetFile.current?.() });
  return (
    <Modal opened size="lg" title={t("checkpoints")} onClose={onClose} closeButtonProps={{ "aria-label": c("close") }}>
      <Stack gap="sm">
        <Text>{t("checkpoint.about")}</Text>
        <Group gap="xs">
          <Button
            leftSection={<IconDownload size={16} />}
            loading={download.isPending}
            onClick={() => download.mutate()}
          >
            {t("checkpoint.download")}
          </Button>
          <FileButton resetRef={forgetFile} accept=".json" onChange={(file) => file && check.mutate(file)}>
            {(props) => (
              <Button {...props} variant="default" leftSection={<IconUpload size={16} />} loading={check.isPending}>
                {t("checkpoint.check")}
              </Button>
            )}
          </FileButton>
        </Group>
        {[download.error, check.error].map(
          (error, index) =>
            error && (
              <Alert key={index} color="red" icon={<IconShieldX />}>
                {(error instanceof ApiError && error.errors[0]?.message) || errorText(error)}
              </Alert>
            ),
        )}
        {check.data && <Finding check={check.data} file={check.variables.name} />}
      </Stack>
    </Modal>
  );
}
