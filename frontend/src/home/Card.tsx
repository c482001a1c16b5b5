import { Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useWords } from "../i18n";
import { Panel, TextLink } from "../shared/layout";
import { ReportTable } from "./tables";
import words from "./words";

type Topic = keyof typeof words.entries extends infer Key ? (Key extends `${infer Name}.none` ? Name : never) : never;

/** A panel of the start page. `list` is given what to show when it is empty. */
export function Card({ topic, all, list }: { topic: Topic; all?: string; list: (empty: ReactNode) => ReactNode }) {
  const t = useWords(words);
  return (
    <Panel flush title={t(topic)} actions={all && <TextLink to={all}>{t("all")}</TextLink>}>
      {list(
        <Text c="dimmed" px="md" py="sm">
          {t(`${topic}.none`)}
        </Text>,
      )}
    </Panel>
  );
}

export const Reports = () => (
  <Card topic="reports" all="/reports" list={(empty) => <ReportTable query={{}} empty={empty} />} />
);
