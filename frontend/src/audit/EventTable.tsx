import { Box, Stack, Table, Text, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import { useState } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { type Column, SortHeading } from "../shared/DataTable";
import { TextLink } from "../shared/layout";
import common from "../shared/words";
import { pageOf } from "./subjects";
import { useValueText } from "./valueText";
import words from "./words";

type Event = Schemas["EventOut"];

function ChangeTable({ change }: { change: Schemas["Change"] }) {
  const t = useWords(words);
  const valueText = useValueText();
  const sides = { insert: ["after"], update: ["before", "after"], delete: ["before"] } as const;
  return (
    <Table className="changes" layout="fixed" verticalSpacing={3} horizontalSpacing="xs" bg="white" withTableBorder>
      <Table.Thead>
        <Table.Tr>
          <Table.Th w="34%">{[change.entity_name, change.label].filter(Boolean).join(": ")}</Table.Th>
          {sides[change.operation].map((side) => (
            <Table.Th key={side}>{t(change.operation === "update" ? side : change.operation)}</Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {change.fields.map((field) => (
          <Table.Tr key={field.field}>
            <Table.Td c="dimmed">{field.label}</Table.Td>
            {sides[change.operation].map((side) => (
              <Table.Td key={side}>{valueText(field.field, field[side]) || "—"}</Table.Td>
            ))}
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

function EventRow({ event, withSubject }: { event: Event; withSubject: boolean }) {
  const t = useWords(words);
  const dates = useDates();
  const [opened, setOpened] = useState(false);
  const { subject, changes } = event;
  const to = pageOf(subject);
  const Chevron = opened ? IconChevronDown : IconChevronRight;
  return (
    <>
      <Table.Tr style={{ verticalAlign: "top" }}>
        <Table.Td className="nowrap">{dates.exactTime(event.at)}</Table.Td>
        <Table.Td miw={110} c={event.actor_id === null ? "dimmed" : undefined}>
          {event.actor_id === null ? t("system") : event.actor}
        </Table.Td>
        <Table.Td>
          {event.text}
          {event.reason && (
            <Text size="xs" c="dimmed" style={{ overflowWrap: "anywhere" }}>
              {t("quoted", { text: event.reason })}
            </Text>
          )}
        </Table.Td>
        {withSubject && (
          <Table.Td miw={160}>
            {to ? <TextLink to={to}>{subject.label || subject.name}</TextLink> : subject.label || subject.name}
          </Table.Td>
        )}
        <Table.Td ta="right" className="nowrap">
          {changes.length > 0 && (
            <UnstyledButton
              className="sort-button"
              c="petrol"
              aria-expanded={opened}
              onClick={() => setOpened(!opened)}
            >
              {t("changes")}
              <Chevron size={15} aria-hidden />
            </UnstyledButton>
          )}
        </Table.Td>
      </Table.Tr>
      {opened && (
        <Table.Tr bg="gray.0">
          <Table.Td colSpan={withSubject ? 5 : 4} py="sm">
            <Stack gap="xs" maw={1000}>
              {changes.map((change, index) => (
                <ChangeTable key={index} change={change} />
              ))}
              {event.more_changes > 0 && (
                <Text size="xs" c="dimmed">
                  {t("moreChanges", { count: event.more_changes })}
                </Text>
              )}
            </Stack>
          </Table.Td>
        </Table.Tr>
      )}
    </>
  );
}

/** For an export, in which no row can be opened. */
export function useEventColumns(): Column<Event>[] {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const valueText = useValueText();
  const changes = (event: Event) => [
    ...event.changes.flatMap(({ entity_name, operation, fields }) =>
      fields.map(({ field, label, before, after }) => {
        const [old, now] = [before, after].map((value) => valueText(field, value) || "—");
        return `${entity_name} · ${label}: ${operation === "insert" ? now : `${old} → ${now}`}`;
      }),
    ),
    ...(event.more_changes > 0 ? [t("moreChanges", { count: event.more_changes })] : []),
  ];
  return [
    { label: t("when"), render: ({ at }) => dates.exactTime(at) },
    { label: t("who"), render: ({ actor, actor_id }) => (actor_id === null ? t("system") : actor) },
    { label: t("what"), render: ({ text }) => text },
    { label: c("reason"), render: ({ reason }) => reason },
    { label: t("item"), render: ({ subject }) => subject.label || subject.name },
    { label: t("changes"), render: (event) => changes(event).join("\n") },
  ];
}

interface EventTableProps {
  events: Event[];
  /** Names the item that each action was about. */
  withSubject?: boolean;
  sort?: string;
  onSort?: (sort: string) => void;
}

/** Who did what and when. A row opens to show the values before and after. */
export function EventTable({ events, withSubject = false, ...sorting }: EventTableProps) {
  const t = useWords(words);
  return (
    <Box className="scroll-x">
      <Table>
        <Table.Thead>
          <Table.Tr>
            <SortHeading column={{ label: t("when"), sort: "at" }} {...sorting} />
            <Table.Th>{t("who")}</Table.Th>
            <Table.Th>{t("what")}</Table.Th>
            {withSubject && <Table.Th>{t("item")}</Table.Th>}
            <Table.Th aria-label={t("changes")} />
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {events.map((event) => (
            <EventRow key={event.id} event={event} withSubject={withSubject} />
          ))}
        </Table.Tbody>
      </Table>
    </Box>
  );
}
