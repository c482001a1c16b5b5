import { Alert, Text, Timeline } from "@mantine/core";
import { IconArrowBackUp, IconBan, IconMessage } from "@tabler/icons-react";

import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { Panel } from "../../shared/layout";
import { Minor } from "../summary";
import { useTest } from "../useWorkspace";
import words from "./words";

export const Comment = ({ children }: { children: string }) => (
  <Text style={{ whiteSpace: "pre-line", overflowWrap: "anywhere" }}>{children}</Text>
);

/** The comment on the latest step: why the test came back or was stopped, or what the reviewer should know. */
export function LastWord() {
  const t = useWords(words);
  const dates = useDates();
  const step = useTest().workspace.steps.at(-1);
  if (!step?.comment) return null;
  const [colour, Picture] =
    step.verb === "abort"
      ? ["gray", IconBan]
      : ["return", "reopen"].includes(step.verb)
        ? ["yellow", IconArrowBackUp]
        : ["petrol", IconMessage];
  return (
    <Alert
      role="note"
      color={colour}
      py="xs"
      icon={<Picture />}
      title={`${t(`${step.verb}.done`)} · ${step.by.label}, ${dates.dateTime(step.created_at)}`}
    >
      <Comment>{step.comment}</Comment>
    </Alert>
  );
}

export function Steps() {
  const t = useWords(words);
  const dates = useDates();
  const { steps } = useTest().workspace;
  if (steps.length === 0) return null;
  return (
    <Panel title={t("steps")}>
      <Timeline active={steps.length} bulletSize={14} lineWidth={2}>
        {steps.map(({ verb, by, created_at, comment }, index) => (
          <Timeline.Item key={index} mt={index && "sm"} title={t(`${verb}.done`)}>
            <Minor>{`${by.label}, ${dates.dateTime(created_at)}`}</Minor>
            <Comment>{comment}</Comment>
          </Timeline.Item>
        ))}
      </Timeline>
    </Panel>
  );
}
