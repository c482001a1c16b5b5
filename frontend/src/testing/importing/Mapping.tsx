import { Box, Group, NativeSelect, Table, Text } from "@mantine/core";
import { useDebouncedCallback } from "@mantine/hooks";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { type FieldView, useCatalogue } from "../../shared/catalogue";
import { QuantityInput } from "../../shared/QuantityInput";
import common from "../../shared/words";
import { type Choices, type ColumnChoice, PRESSURE_KINDS } from "./choices";
import words from "./words";

interface MappingProps {
  preview: Schemas["ImportPreview"];
  choices: Choices;
  onChange: (choices: Choices) => void;
}

const ENCODINGS = ["utf-8", "cp1252", "cp1251", "gb18030", "cp866", "koi8-r", "big5", "utf-16"];

function Barometer({ onChange }: { onChange: (value: string) => void }) {
  const t = useWords(words);
  const [value, setValue] = useState("");
  const report = useDebouncedCallback(onChange, 400);
  const units = useCatalogue().data?.dimensions.find(({ id }) => id === "pressure")?.units ?? [];
  return (
    <Box w={230} mb={-4}>
      <QuantityInput
        label={t("barometer")}
        units={units}
        defaultUnit="kPa"
        value={value}
        onChange={(next) => {
          setValue(next);
          report(next);
        }}
      />
    </Box>
  );
}

/** What holds for the whole file. */
export function FileOptions({ preview, choices, onChange, children }: MappingProps & { children?: ReactNode }) {
  const t = useWords(words);
  const inQuestion = (matter: keyof Choices) => preview.problems.some(({ settled_by }) => settled_by === matter);
  const automatic = { value: "", label: t("automatic") };

  function select(
    matter: "sheet" | "encoding" | "decimal" | "date_order",
    data: Schemas["Choice"][],
    found?: string | null,
  ) {
    // A guess that stood selected could not be chosen, and so never confirmed.
    const open = found && inQuestion(matter) && !choices[matter];
    return (
      <NativeSelect
        label={t(matter)}
        data={open ? [{ value: "", label: t("pick") }, ...data] : data}
        value={open ? "" : (choices[matter] ?? found ?? "")}
        error={inQuestion(matter)}
        onChange={({ currentTarget }) =>
          onChange({ ...choices, ...(matter === "sheet" && { columns: [] }), [matter]: currentTarget.value || null })
        }
      />
    );
  }
  const plain = (values: string[]) => [...new Set(values)].map((value) => ({ value, label: value }));
  return (
    <Group gap="sm" align="flex-end">
      {preview.sheets.length > 1 && select("sheet", plain(preview.sheets), preview.sheet)}
      {preview.encoding &&
        select("encoding", plain([choices.encoding ?? preview.encoding, ...ENCODINGS]), preview.encoding)}
      {select("decimal", [
        automatic,
        { value: ".", label: t("decimal.point") },
        { value: ",", label: t("decimal.comma") },
      ])}
      {(inQuestion("date_order") || choices.date_order) &&
        select("date_order", [automatic, { value: "dmy", label: t("dmy") }, { value: "mdy", label: t("mdy") }])}
      {(inQuestion("barometric_pressure") ||
        preview.columns.some(({ pressure_kind }) => pressure_kind === "absolute")) && (
        <Barometer onChange={(value) => onChange({ ...choices, barometric_pressure: value || null })} />
      )}
      {children}
    </Group>
  );
}

export type Target = Pick<FieldView, "name" | "label" | "kind" | "units"> & { dimension?: string | null };

/** Each of the file's columns, and which of `fields` it was taken for. */
export function ColumnMapping({ preview, choices, onChange, fields }: MappingProps & { fields: Target[] }) {
  const t = useWords(words);
  const c = useWords(common);
  const made = choices.columns ?? [];
  const choose = (choice: ColumnChoice) =>
    onChange({ ...choices, columns: [...made.filter(({ index }) => index !== choice.index), choice] });

  return (
    <div className="scroll-x">
      <Table verticalSpacing={3} horizontalSpacing="xs" withTableBorder>
        <Table.Thead>
          <Table.Tr>
            {[t("header"), t("samples"), t("takenAs"), c("unit")].map((label) => (
              <Table.Th key={label}>{label}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {preview.columns.map((column) => {
            const { index, header, samples } = column;
            const own = made.find((choice) => choice.index === index);
            const now = { index, name: column.name, ...own };
            const unit = own?.unit ?? column.unit;
            const field = fields.find(({ name }) => name === now.name);
            const title = header || t("unnamed", { number: index + 1 });
            const troubled = preview.problems.some((problem) => problem.column === index);
            const unstated = troubled ? null : now.name === "inlet_vacuum" ? "vacuum" : "gauge";
            const kind = own?.pressure_kind ?? column.pressure_kind ?? unstated;
            const units =
              unit && !field?.units.some(({ value }) => value === unit) ? [{ value: unit, label: unit }] : [];
            return (
              <Table.Tr key={index} c={field ? undefined : "dimmed"} bg={troubled ? "red.0" : undefined}>
                <Table.Td fw={field && 500} maw={260} style={{ overflowWrap: "anywhere" }}>
                  {title}
                </Table.Td>
                <Table.Td maw={170}>
                  <Text size="xs" c="dimmed" truncate>
                    {samples.join("; ")}
                  </Text>
                </Table.Td>
                <Table.Td>
                  <NativeSelect
                    size="xs"
                    miw={150}
                    aria-label={`${title}: ${t("takenAs")}`}
                    value={now.name ?? ""}
                    data={[
                      { value: "", label: t("unused") },
                      ...fields.map(({ name, label }) => ({ value: name, label })),
                    ]}
                    onChange={({ currentTarget }) => choose({ index, name: currentTarget.value || null })}
                  />
                </Table.Td>
                <Table.Td>
                  <Group gap={6} wrap="nowrap">
                    {field?.kind === "quantity" && (
                      <NativeSelect
                        size="xs"
                        w={110}
                        aria-label={`${title}: ${c("unit")}`}
                        value={unit ?? ""}
                        error={!unit}
                        data={[...(unit ? units : [{ value: "", label: t("pick") }]), ...field.units]}
                        onChange={({ currentTarget }) => choose({ ...now, unit: currentTarget.value })}
                      />
                    )}
                    {field?.dimension === "pressure" && /^(inlet|outlet)_/.test(field.name) && (
                      <NativeSelect
                        size="xs"
                        w={120}
                        aria-label={`${title}: ${t("pressureKind")}`}
                        value={kind ?? ""}
                        data={[
                          ...(kind ? [] : [{ value: "", label: t("pick") }]),
                          ...PRESSURE_KINDS.map((value) => ({ value, label: t(value) })),
                        ]}
                        onChange={({ currentTarget }) =>
                          choose({ ...now, pressure_kind: currentTarget.value as ColumnChoice["pressure_kind"] })
                        }
                      />
                    )}
                  </Group>
                </Table.Td>
              </Table.Tr>
            );
          })}
        </Table.Tbody>
      </Table>
    </div>
  );
}
