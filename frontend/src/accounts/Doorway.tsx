import { Center, Group, SegmentedControl, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import type { ReactNode } from "react";

import { Brand } from "../app/Navigation";
import { LANGUAGE_NAMES, LANGUAGES, useLanguage, useWords } from "../i18n";
import { useSession } from "../shared/session";
import common from "../shared/words";
import { useChooseLanguage } from "./actions";

export function LanguageSwitch() {
  const c = useWords(common);
  const data = LANGUAGES.map((language) => ({ value: language, label: LANGUAGE_NAMES[language] }));
  return (
    <SegmentedControl
      size="xs"
      aria-label={c("language")}
      data={data}
      value={useLanguage()}
      onChange={useChooseLanguage()}
    />
  );
}

/** The frame of the pages that are seen before logging in. */
export function Doorway({ title, width = 460, children }: { title: string; width?: number; children: ReactNode }) {
  useDocumentTitle(`${title} · Pumplab`);
  return (
    <Center component="main" mih="100dvh" p="md">
      <Stack w={width} maw="100%" gap="sm">
        <div className="panel">
          <Group className="navigation" px="xl" py="lg" justify="space-between">
            <Brand />
            <LanguageSwitch />
          </Group>
          <Stack p="xl" pt="lg" gap="sm">
            <Title order={1}>{title}</Title>
            {children}
          </Stack>
        </div>
        <Text size="xs" c="dimmed" ta="center">
          Pumplab {useSession().software_version}
        </Text>
      </Stack>
    </Center>
  );
}
