import { Group, Table, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";

import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { StatusBadge, ZoneBadge, ZONES } from "../../shared/badges";
import { Panel } from "../../shared/layout";
import common from "../../shared/words";
import { usePaging } from "../usePaging";
import words from "./words";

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
}: {
  table: Schemas["TableView"];
  pageSize?: number;
}) {
  const { items, pager } = usePaging(rows, pageSize);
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
          <Table.Tbody>
            {items.map((row, index) => (
              <Table.Tr key={index}>
                {row.map((cell, column) => (
                  <Table.Td key={column} {...(headings[column]?.numeric && { ta: "right", className: "nowrap" })}>
                    <Cell {...cell} />
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
      {pager}
    </Panel>
  );
}
