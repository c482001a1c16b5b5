import { Button } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { Empty } from "../shared/states";
import words from "./words";

/** Stands in for a page that could not be drawn or fetched, as happens to an open tab after an upgrade. */
export function Crash() {
  const t = useWords(words);
  return (
    <Empty icon={IconAlertTriangle} title={t("crash")} hint={t("crash.hint")}>
      <Button onClick={() => window.location.reload()}>{t("crash.reload")}</Button>
    </Empty>
  );
}
