import { Button, type ButtonProps } from "@mantine/core";
import { IconArrowsExchange, IconDownload, IconFileZip } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import common from "../shared/words";
import words from "./words";

export type Report = Schemas["ReportOut"];

export function DownloadButton({ report: { id, number }, ...button }: ButtonProps & { report: Report }) {
  const c = useWords(common);
  return (
    <Button
      {...button}
      component="a"
      download
      href={`/api/v1/reports/${id}/pdf`}
      aria-label={`${c("download")} ${number}`}
      leftSection={<IconDownload size={16} />}
    >
      {c("download")}
    </Button>
  );
}

export function EvidenceButton({ report }: { report: Report }) {
  const t = useWords(words);
  return (
    <Button
      variant="default"
      component="a"
      download
      href={`/api/v1/reports/${report.id}/evidence`}
      title={t("evidence.hint")}
      leftSection={<IconFileZip size={16} />}
    >
      {t("evidence")}
    </Button>
  );
}

export function SupersededBadge({ report: { superseded_by } }: { report: Report }) {
  const t = useWords(words);
  return (
    superseded_by && (
      <StatusBadge tone="caution" icon={IconArrowsExchange}>
        {t("supersededBy", { number: superseded_by.label })}
      </StatusBadge>
    )
  );
}
