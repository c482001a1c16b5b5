import { Alert, Button } from "@mantine/core";
import { IconFileImport } from "@tabler/icons-react";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Fragment } from "react";
import { Link } from "react-router";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { TextLink } from "../shared/layout";
import { logLink } from "./queries";
import words from "./words";

export function LogsButton({ benchId }: { benchId: number }) {
  const t = useWords(words);
  return (
    <Button
      component={Link}
      to={`/benches/${benchId}/logs`}
      variant="default"
      leftSection={<IconFileImport size={16} />}
    >
      {t("button")}
    </Button>
  );
}

/** Says which loggers' files the samples of a stretch come from, if any do. */
export function ImportedMark({ benchId, from, to }: { benchId: number; from: string; to: string }) {
  const t = useWords(words);
  const params = { path: { id: benchId }, query: { since: from, until: to, limit: 10 } };
  const { data } = useQuery({
    queryKey: ["logs-within", params],
    queryFn: () => call(api.GET("/api/v1/benches/{id}/logs", { params })),
    placeholderData: keepPreviousData,
  });
  return (
    !!data?.items.length && (
      <Alert color="gray" py={6} icon={<IconFileImport size={16} />} role="note">
        {t("mark")}{" "}
        {data.items.map((log, index) => (
          <Fragment key={log.id}>
            {index > 0 && ", "}
            <TextLink to={logLink(log)}>{log.label}</TextLink>
          </Fragment>
        ))}
        {data.next && ", …"}
      </Alert>
    )
  );
}
