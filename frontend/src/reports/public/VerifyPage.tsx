import { Alert, Anchor, Button, Code, FileButton, Stack, Text } from "@mantine/core";
import { useWindowEvent } from "@mantine/hooks";
import { IconAlertTriangle, IconFileCheck, IconFileSearch } from "@tabler/icons-react";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useRef } from "react";
import { useParams } from "react-router";

import { Doorway } from "../../accounts/Doorway";
import { api, ApiError, call, type Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { Loaded, useErrorText } from "../../shared/states";
import { Standing } from "./Standing";
import words from "./words";

const LARGEST_MB = 50;

/** `expected` is the report that the page's own address names. */
function Finding({ found, name, expected }: { found: Schemas["FileCheck"]; name: string; expected?: string }) {
  const t = useWords(words);
  const { finding, standing } = found;
  const another = standing && expected && standing.report.number !== expected;
  const sound = standing?.status === "valid" && !another;
  return (
    <>
      <Alert
        color={!standing ? "red" : sound ? "green" : "yellow"}
        icon={sound ? <IconFileCheck /> : <IconAlertTriangle />}
        title={t(`file.${finding}`)}
        style={{ overflowWrap: "anywhere" }}
      >
        <Text size="xs" c="dimmed">
          {name}
        </Text>
        {standing && standing.status !== "valid" && <Text fw={600}>{t(`file.${standing.status}`)}</Text>}
        {another && <Text fw={600}>{t("file.another", { number: standing.report.number, expected })}</Text>}
        {!standing && <Text>{t("file.advice")}</Text>}
      </Alert>
      {standing && standing.report.number !== expected && <Standing standing={standing} />}
    </>
  );
}

function FileCheck({ expected }: { expected?: string }) {
  const t = useWords(words);
  const errorText = useErrorText();
  const reset = useRef<() => void>(null);
  const check = useMutation({
    async mutationFn(file: File) {
      reset.current?.();
      if (file.size > LARGEST_MB * 2 ** 20) throw new ApiError(413, { detail: t("file.large", { size: LARGEST_MB }) });
      const headers = { "Content-Type": "application/pdf" };
      return call(api.POST("/api/v1/verification", { body: "", bodySerializer: () => file, headers }));
    },
  });
  useWindowEvent("dragover", (event) => event.preventDefault());
  useWindowEvent("drop", (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) check.mutate(file);
  });
  return (
    <>
      <Stack align="center" ta="center" gap="xs" p="md" bd="1px dashed gray.5" bdrs="sm">
        <Text>{t("drop")}</Text>
        <FileButton resetRef={reset} accept="application/pdf" onChange={(file) => file && check.mutate(file)}>
          {(props) => (
            <Button {...props} size="md" loading={check.isPending} leftSection={<IconFileSearch size={18} />}>
              {t("choose")}
            </Button>
          )}
        </FileButton>
        <Text size="xs" c="dimmed">
          {t("drop.hint")}
        </Text>
      </Stack>
      {check.error && <Alert color="red" icon={<IconAlertTriangle />} title={errorText(check.error)} />}
      {check.data && <Finding found={check.data} name={check.variables.name} expected={expected} />}
    </>
  );
}

export default function VerifyPage() {
  const t = useWords(words);
  const { token = "" } = useParams();
  const query = useQuery({
    queryKey: ["standing", token],
    queryFn: () => call(api.GET("/api/v1/verification/{token}", { params: { path: { token } } })),
    enabled: token !== "",
  });
  const unknown = query.error instanceof ApiError && query.error.status === 404;
  return (
    <Doorway title={t("title")} width={560}>
      {unknown ? (
        <Alert color="red" icon={<IconAlertTriangle />} title={t("unknown")}>
          {t("unknown.hint")}
        </Alert>
      ) : (
        token && <Loaded query={query}>{(standing) => <Standing standing={standing} />}</Loaded>
      )}
      <FileCheck expected={query.data?.report.number} />
      <Text size="xs" c="dimmed">
        {t("offline")}{" "}
        <Anchor href="/api/v1/signing/ca.pem" download size="xs">
          ca.pem
        </Anchor>
      </Text>
      <Code fz={11}>pumplab verify report.pdf --trust ca.pem</Code>
    </Doorway>
  );
}
