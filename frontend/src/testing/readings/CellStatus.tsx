import { Anchor, Button, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";

import { SamplesLink } from "../../capture/links";
import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { showEntry } from "../grid/cells";
import { unitLabel } from "../grid/columns";
import { entryAt, type GridRow, unitOf } from "../grid/draft";
import { useTest } from "../useWorkspace";
import { type Readings, useNotation } from "./useReadings";
import type { Remark } from "./useRemarks";
import words from "./words";

const COLOURS = { fault: "red.8", clash: "red.8", suspect: "yellow.8", typed: undefined, corrected: "petrol.8" };

interface CellStatusProps {
  id: string;
  readings: Readings;
  remarksOf: (row: GridRow) => Remark[];
}

/** Tells about the active cell in words, since a tablet has no hovering. */
export function CellStatus({ id, readings: { rows, columns, cursor, draft, stored }, remarksOf }: CellStatusProps) {
  const t = useWords(words);
  const dates = useDates();
  const notation = useNotation();
  const { test } = useTest().workspace;
  const [row, field] = [rows[cursor.active.row], columns[cursor.active.column]];
  if (!row || !field) return null;
  const { reading } = row;
  const text = showEntry(field, entryAt(row, field.name), notation);
  const remarks = remarksOf(row).filter(
    ({ column, state, text }) => text && (!column || column === field.name || state === "suspect"),
  );
  const facts = [
    `${t("row", { row: cursor.active.row + 1 })}, ${field.label}${text && `: ${text} ${unitLabel(field, unitOf(draft, stored, field))}`}`,
    !text && field.kind === "datetime" ? t("fault.datetime") : !text && field.help,
    reading && t("cell.measured", { day: dates.date(draft.days[row.key] ?? reading.taken_at) }),
    reading && `${reading.entered_by.label}, ${dates.dateTime(reading.created_at)}`,
    reading?.excluded ? `${t("sign.excluded")}: ${reading.excluded}` : reading?.reason && `“${reading.reason}”`,
  ];
  return (
    <div id={id} style={{ display: "contents" }}>
      {remarks.map(({ state, text }) => (
        <Text key={text} inherit w="100%" mt={4} fw={500} c={COLOURS[state]}>
          {text}
        </Text>
      ))}
      <Text inherit c="dimmed" flex="1 1 12rem">
        {rows.length === 1 && !reading ? t("howTo") : facts.filter(Boolean).join(" · ")}
        {reading?.capture && (
          <>
            {" · "}
            <SamplesLink capture={reading.capture} columns={[field.name]} />
          </>
        )}
        {reading?.file && (
          <>
            {" · "}
            <Anchor href={`/api/v1/tests/${test.id}/files/${reading.file.id}`} download>
              {reading.file.label}
            </Anchor>{" "}
            <span title={reading.file.sha256}>(SHA-256 {reading.file.sha256.slice(0, 12)}…)</span>
          </>
        )}
      </Text>
    </div>
  );
}

/** Steps through the faulty and suspect rows, which in a long log may be far out of sight. */
export function NextMarked({ readings: { rows, cursor, goTo }, keys }: { readings: Readings; keys: Set<number> }) {
  const t = useWords(words);
  const marked = ({ key }: GridRow) => keys.has(key);
  const next = keys.size > 0 && (rows.slice(cursor.active.row + 1).find(marked) ?? rows.find(marked));
  return (
    next && (
      <Button
        size="compact-xs"
        variant="light"
        color="yellow"
        flex="none"
        leftSection={<IconAlertTriangle size={13} />}
        onClick={() => goTo({ key: next.key })}
      >
        {t("marked", { count: keys.size })}
      </Button>
    )
  );
}
