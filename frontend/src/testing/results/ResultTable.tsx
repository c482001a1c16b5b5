import { Group, Table, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";
import type { KeyboardEvent, ReactNode } from "react";

import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { StatusBadge, ZoneBadge, ZONES } from "../../shared/badges";
import { Panel } from "../../shared/layout";
import common from "../../shared/words";
import { Traced } from "../../traceability/Traced";
import { usePaging } from "../usePaging";
import words from "./words";

const ARROWS: Record<string, [down: number, right: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** A table's numbers are one stop for the Tab key, and the arrows move among them. */
function moveFocus(event: KeyboardEvent<HTMLTableSectionElement>) {
  const arrow = ARROWS[event.key];
  const from = (event.target as Element).closest("td");
  if (!arrow || !from || event.altKey || event.metaKey) return;
  const { rows } = event.currentTarget;
  const row = (from.parentElement as HTMLTableRowElement).sectionRowIndex;
  event.preventDefault();
  for (let step = 1; ; step++) {
    const cell = rows[row + step * arrow[0]]?.cells[from.cellIndex + step * arrow[1]];
    const link = cell?.querySelector("a");
    if (!cell || link) return link?.focus();
  }
}

function Cell({ text, zone, suspect }: Schemas["Cell"]) {
  const t = useWords(words);
  const c = useWords(common);
  if (!zone && !suspect) return text;
  const meaning = [zone && c(`zone.${zone}`), suspect && t("suspect")].filter(Boolean).join(", ");
  return (
    <span title={meaning} role="img" aria-label={`${text}: ${meaning}`} className="marked-value">
      <StatusBadge {...(zone ? ZONES[zone] : { tone: "caution", icon: IconAlertTriangle })}>{text}</StatusBadge>
    </span>
  );
}

export function ResultTable({
  table: { title, note, headings, rows },
  pageSize,
  children,
}: {
  table: Schemas["TableView"];
  pageSize?: number;
  children?: ReactNode;
}) {
  const { items, pager } = usePaging(rows, pageSize);
  const first = items.flat().find(({ trace }) => trace);
  const zones = (Object.keys(ZONES) as (keyof typeof ZONES)[]).filter((zone) =>
    rows.some((row) => row.some((cell) => cell.zone === zone)),
  );
  return (
    <Panel
      flush
      title={title}
      hint={note}
      actions={
        <Group gap={6}>
          {zones.map((zone) => (
            <ZoneBadge key={zone} zone={zone} />
          ))}
        </Group>
      }
    >
      <div className="scroll-x" tabIndex={0}>
        <Table className="result-table" verticalSpacing={4} highlightOnHover>
          <Table.Thead>
            <Table.Tr>
              {headings.map(({ label, symbol, unit, numeric }, index) => (
                <Table.Th key={index} ta={numeric ? "right" : undefined}>
                  {label}
                  <Text inherit c="dimmed" fw={400}>
                    {symbol && <i>{symbol}</i>}
                    {symbol && unit && ", "}
                    {unit}
                  </Text>
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody onKeyDown={moveFocus}>
            {items.map((row, index) => (
              <Table.Tr key={index}>
                {row.map((cell, column) => (
                  <Table.Td key={column} {...(headings[column]?.numeric && { ta: "right", className: "nowrap" })}>
                    <Traced trace={cell.trace} tabIndex={cell === first ? 0 : -1}>
                      <Cell {...cell} />
                    </Traced>
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
      {pager}
      {children}
    </Panel>
  );
}
