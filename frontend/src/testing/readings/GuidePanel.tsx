import { Button, Group, Stack, Text } from "@mantine/core";
import { IconCircleCheckFilled, IconCircleDashed, IconPlus } from "@tabler/icons-react";

import { useWords } from "../../i18n";
import { Panel } from "../../shared/layout";
import { entryOf } from "../grid/cells";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";
import words from "./words";

/** The points that the standard prescribes for this pump, and what the record still lacks. */
export function GuidePanel({ readings }: { readings: Readings }) {
  const t = useWords(words);
  const { guide, editable, evaluation } = useTest().workspace;
  const missing = evaluation?.faults.length ? [] : guide.missing;
  const startable = guide.steps.filter(({ done, values }) => editable && !done && Object.keys(values).length > 0);
  const unstarted = startable.filter(
    ({ values }) =>
      !readings.draft.added.some(({ entries }) =>
        Object.entries(values).every(([name, value]) => entries[name] === entryOf(value)),
      ),
  );
  if (missing.length === 0 && !guide.steps.some(({ done }) => editable || !done)) return null;
  return (
    <div className="area-guide">
      <Panel
        title={t("guide")}
        hint={
          guide.steps.length > 0 &&
          t("guide.progress", { done: guide.steps.filter(({ done }) => done).length, all: guide.steps.length })
        }
        actions={
          unstarted.length > 1 &&
          !readings.isLog && (
            <Button
              size="xs"
              variant="default"
              leftSection={<IconPlus size={14} />}
              onClick={() => readings.startRows(unstarted.map(({ values }) => values))}
            >
              {t("guide.startAll")}
            </Button>
          )
        }
      >
        <Stack gap="sm">
          {guide.steps.length > 0 && (
            <ul className="guide-steps">
              {guide.steps.map((step, index) => (
                <Group component="li" key={index} gap={6} wrap="nowrap" align="flex-start">
                  {step.done ? (
                    <IconCircleCheckFilled
                      size={16}
                      color="var(--mantine-color-petrol-6)"
                      role="img"
                      title={t("guide.done")}
                    />
                  ) : (
                    <IconCircleDashed
                      size={16}
                      color="var(--mantine-color-gray-5)"
                      role="img"
                      title={t("guide.open")}
                    />
                  )}
                  <Text flex={1} c={step.done ? "dimmed" : undefined}>
                    {step.text}
                  </Text>
                  {startable.includes(step) && (
                    <Button size="compact-xs" variant="subtle" onClick={() => readings.startRows([step.values])}>
                      {t("guide.start")}
                    </Button>
                  )}
                </Group>
              ))}
            </ul>
          )}
          {missing.length > 0 && (
            <div>
              <Text fw={600}>{t("guide.missing")}</Text>
              {missing.map((text, index) => (
                <Text key={index}>{text}</Text>
              ))}
            </div>
          )}
        </Stack>
      </Panel>
    </div>
  );
}
