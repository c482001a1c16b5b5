import { ActionIcon, Button, Group, SegmentedControl, TextInput, Title } from "@mantine/core";
import { IconChevronLeft, IconChevronRight } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { useTimes } from "./display";
import { addDays, rangeOf, type View, VIEWS } from "./scale";
import words from "./words";

interface PeriodProps {
  view: View;
  day: string;
  onChange: (changes: { view?: View; day?: string }) => void;
  children?: ReactNode;
}

export const isDay = (text: string) =>
  /^\d{4}-\d\d-\d\d$/.test(text) && text > "1971" && text < "8999" && new Date(text).toJSON()?.startsWith(text);

/** The heading of a timeline, which chooses the days that it shows. */
export function Period({ view, day, onChange, children }: PeriodProps) {
  const t = useWords(words);
  const dates = useDates();
  const times = useTimes();
  const { first, previous, next } = rangeOf(view, day);
  const title = {
    day: dates.date(day),
    week: `${dates.date(first)} – ${dates.date(addDays(first, 6))}`,
    month: times.month(day),
  };
  return (
    <div className="panel-head">
      <Group gap="xs">
        <ActionIcon.Group>
          <ActionIcon variant="default" size={30} aria-label={t("earlier")} onClick={() => onChange({ day: previous })}>
            <IconChevronLeft size={16} />
          </ActionIcon>
          <ActionIcon variant="default" size={30} aria-label={t("later")} onClick={() => onChange({ day: next })}>
            <IconChevronRight size={16} />
          </ActionIcon>
        </ActionIcon.Group>
        <Button variant="default" size="xs" onClick={() => onChange({ day: dates.today() })}>
          {t("today")}
        </Button>
        <Title order={2}>{title[view]}</Title>
      </Group>
      <Group gap="xs">
        {children}
        <TextInput
          type="date"
          size="xs"
          aria-label={t("goTo")}
          defaultValue={day}
          ref={(input) => {
            if (input && input !== document.activeElement) input.value = day;
          }}
          onChange={({ currentTarget: { value } }) => isDay(value) && onChange({ day: value })}
        />
        <SegmentedControl
          size="xs"
          value={view}
          data={VIEWS.map((value) => ({ value, label: t(`view.${value}`) }))}
          onChange={(chosen) => onChange({ view: chosen })}
        />
      </Group>
    </div>
  );
}
