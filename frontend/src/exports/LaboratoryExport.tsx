import { Button, Stack, Text } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { useRef } from "react";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import words from "./words";

/** A plain form, so that the browser writes the file to disk as it comes, however large it is. */
export function LaboratoryExport() {
  const t = useWords(words);
  const form = useRef<HTMLFormElement>(null);
  const start = useAction(async () => {
    // A form would show a refusal as a bare page, so an ended session is found out first.
    await call(api.GET("/api/v1/audit", { params: { query: { limit: 1 } } }));
    form.current?.submit();
  }, t("laboratory.started"));
  return (
    useHasRole()("admin") && (
      <Panel title={t("laboratory")} hint={t("laboratory.hint")}>
        <form ref={form} method="post" action="/api/v1/exports/laboratory" />
        <Stack gap="sm" align="flex-start">
          <Text maw={900}>{t("laboratory.caution")}</Text>
          <Button
            variant="default"
            leftSection={<IconDownload size={16} />}
            loading={start.isPending}
            onClick={() => start.mutate()}
          >
            {t("laboratory.start")}
          </Button>
        </Stack>
      </Panel>
    )
  );
}
