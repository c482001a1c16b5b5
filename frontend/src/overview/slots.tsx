import { IconAlertTriangle } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { TextLink } from "../shared/layout";
import common from "../shared/words";
import { Minor, TestState } from "../testing/summary";
import { listAt } from "./links";
import words from "./words";

export type Slot = Schemas["Slot"];

/** The columns of a list of bookings, and where a row leads. Times on `day` are shown without their date. */
export function useSlots(day?: string): { columns: Column<Slot>[]; link: (slot: Slot) => string } {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const dayOf = (instant: string) => dates.wallClock(instant).slice(0, 10);
  const moment = (instant: string, known?: string) =>
    dayOf(instant) === known ? dates.wallClock(instant).slice(11, 16) : dates.dateTime(instant);
  return {
    link: ({ id, starts_at }) => listAt("/calendar", { view: "day", day: day ?? dayOf(starts_at), booking: id }),
    columns: [
      {
        label: t("time"),
        render: ({ starts_at, ends_at }) => (
          <>
            <span className="nowrap">{moment(starts_at, day)} –</span>{" "}
            <span className="nowrap">{moment(ends_at, dayOf(starts_at))}</span>
          </>
        ),
      },
      {
        label: c("bench"),
        render: ({ bench, engineer }) => (
          <>
            {bench.label}
            <Minor label={c("role.engineer")}>{engineer?.label}</Minor>
          </>
        ),
      },
      {
        label: c("test"),
        render: ({ test, label }) =>
          test ? (
            <>
              <TextLink to={`/tests/${test.id}`}>{test.number}</TextLink> {test.title}
              <Minor label={c("pump")}>{test.pump.label}</Minor>
            </>
          ) : (
            label
          ),
      },
      {
        label: c("state"),
        render: ({ test, unsound }) =>
          unsound ? (
            <StatusBadge tone="bad" icon={IconAlertTriangle}>
              {t("unsound")}
            </StatusBadge>
          ) : (
            test && <TestState test={test} />
          ),
      },
    ],
  };
}
