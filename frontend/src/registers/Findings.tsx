import { Alert, List, Text } from "@mantine/core";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { DataTable } from "../shared/DataTable";
import { Panel } from "../shared/layout";
import words from "./words";

export function Warnings({ texts }: { texts: string[] }) {
  return (
    texts.length > 0 && (
      <Alert color="yellow" py="xs" role="note">
        {texts.map((text) => (
          <Text key={text}>{text}</Text>
        ))}
      </Alert>
    )
  );
}

export function Faults({ problems }: { problems: Schemas["ImportProblem"][] }) {
  const t = useWords(words);
  return (
    problems.length > 0 && (
      <Panel title={t("problems", { number: problems.length })} hint={t("problems.hint")}>
        <List size="sm" spacing={4} c="red.9" mah="38vh" tabIndex={0} style={{ overflowY: "auto" }}>
          {problems.map(({ text }, index) => (
            <List.Item key={index}>{text}</List.Item>
          ))}
        </List>
      </Panel>
    )
  );
}

export function Rows({ report: { preview, fields, row_count } }: { report: Schemas["ImportReport"] }) {
  const t = useWords(words);
  const items = preview.rows.map((cells, index) => ({ id: preview.lines[index] ?? index + 1, cells }));
  const used = fields.filter(({ name }) => preview.rows.some((row) => name in row));
  return (
    used.length > 0 && (
      <Panel flush title={t("rows")} hint={t("rows.hint", { shown: items.length, total: row_count })}>
        <DataTable
          items={items}
          columns={[
            { label: t("line"), numeric: true, render: ({ id }) => id },
            ...used.map(({ name, label, kind, units }) => ({
              label: [label, units.find(({ value }) => value === preview.units[name])?.label]
                .filter(Boolean)
                .join(", "),
              numeric: kind === "quantity",
              nowrap: kind === "datetime",
              render: ({ cells }: (typeof items)[number]) => cells[name],
            })),
          ]}
        />
      </Panel>
    )
  );
}
