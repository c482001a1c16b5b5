import { Group, NativeSelect, Table, Text, TextInput } from "@mantine/core";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import common from "../shared/words";
import { PRESSURE_KINDS } from "../testing/importing/choices";
import importing from "../testing/importing/words";
import type { LogChoices, LogPreview } from "./queries";
import words from "./words";

/** No channel's name begins with this sign. */
const NEW = "+";

interface ColumnsProps {
  preview: LogPreview;
  choices: LogChoices;
  onChange: (choices: LogChoices) => void;
}

/** Applies what was typed once it is finished, as each change reads the file again. */
function Typed({
  label,
  value,
  w,
  onChange,
}: {
  label: string;
  value: string;
  w: number;
  onChange: (text: string) => void;
}) {
  const finish = ({ value: text }: HTMLInputElement) => text !== value && onChange(text);
  return (
    <TextInput
      key={value}
      size="xs"
      w={w}
      aria-label={label}
      defaultValue={value}
      onBlur={({ currentTarget }) => finish(currentTarget)}
      onKeyDown={({ key, currentTarget }) => key === "Enter" && finish(currentTarget)}
    />
  );
}

function ColumnRow({ column, preview, choices, onChange }: ColumnsProps & { column: Schemas["ColumnView"] }) {
  const t = useWords(words);
  const i = useWords(importing);
  const c = useWords(common);
  const { index, header, samples } = column;
  const made = choices.columns ?? [];
  const own = made.find((choice) => choice.index === index);
  const now = { index, name: column.name, ...own };
  const unit = own?.unit ?? column.unit ?? "";
  const choose = (choice: Schemas["ColumnChoice"]) =>
    onChange({ ...choices, columns: [...made.filter((other) => other.index !== index), choice] });
  const option = preview.options.find(({ name }) => name === now.name);
  const title = header || i("unnamed", { number: index + 1 });
  const isTime = preview.time_columns.includes(index);
  const troubled = preview.problems.some((problem) => problem.column === index);
  const group = (ofBench: boolean) => ({
    group: t(ofBench ? "ofBench" : "otherQuantities"),
    items: preview.options.filter((one) => one.of_bench === ofBench).map(({ name, label }) => ({ value: name, label })),
  });
  const ownName = preview.own_names[index] ?? "";
  const newName = preview.options.some(({ name }) => name === ownName) ? `${ownName} ${index + 1}` : ownName;
  return (
    <Table.Tr c={now.name || isTime ? undefined : "dimmed"} bg={troubled ? "red.0" : undefined}>
      <Table.Td fw={now.name || isTime ? 500 : undefined} maw={240} style={{ overflowWrap: "anywhere" }}>
        {title}
      </Table.Td>
      <Table.Td maw={190}>
        <Text size="xs" c="dimmed" truncate>
          {samples.join("; ")}
        </Text>
      </Table.Td>
      <Table.Td>
        {isTime ? (
          t("time")
        ) : (
          <Group gap={6} wrap="nowrap">
            <NativeSelect
              size="xs"
              w={200}
              aria-label={`${title}: ${i("takenAs")}`}
              value={option?.name ?? (now.name ? NEW : "")}
              data={[
                { value: "", label: i("unused") },
                { value: NEW, label: t("newChannel") },
                ...[group(true), group(false)].filter(({ items }) => items.length > 0),
              ]}
              onChange={({ currentTarget: { value } }) =>
                choose({ index, name: value === NEW ? newName : value || null })
              }
            />
            {now.name && !option && (
              <Typed
                label={`${title}: ${c("name")}`}
                w={170}
                value={now.name}
                onChange={(name) => choose({ ...now, name })}
              />
            )}
          </Group>
        )}
      </Table.Td>
      <Table.Td>
        <Group gap={6} wrap="nowrap">
          {option && !option.further ? (
            <NativeSelect
              size="xs"
              w={110}
              aria-label={`${title}: ${c("unit")}`}
              value={unit}
              error={!unit}
              data={[
                ...(option.units.some(({ value }) => value === unit)
                  ? []
                  : [{ value: unit, label: unit || i("pick") }]),
                ...option.units,
              ]}
              onChange={({ currentTarget }) => choose({ ...now, unit: currentTarget.value })}
            />
          ) : (
            now.name &&
            !isTime && (
              <Typed
                label={`${title}: ${c("unit")}`}
                w={110}
                value={unit}
                onChange={(text) => choose({ ...now, unit: text })}
              />
            )
          )}
          {option?.gauge && (
            <NativeSelect
              size="xs"
              w={120}
              aria-label={`${title}: ${i("pressureKind")}`}
              value={own?.pressure_kind ?? column.pressure_kind ?? (now.name === "inlet_vacuum" ? "vacuum" : "gauge")}
              data={PRESSURE_KINDS.map((value) => ({ value, label: i(value) }))}
              onChange={({ currentTarget: { value } }) =>
                choose({ ...now, pressure_kind: PRESSURE_KINDS.find((one) => one === value) })
              }
            />
          )}
        </Group>
      </Table.Td>
    </Table.Tr>
  );
}

/** Each of the log's columns, and the channel that it fills. */
export function LogColumns(props: ColumnsProps) {
  const i = useWords(importing);
  const c = useWords(common);
  return (
    <div className="scroll-x">
      <Table verticalSpacing={3} horizontalSpacing="xs" withTableBorder>
        <Table.Thead>
          <Table.Tr>
            {[i("header"), i("samples"), i("takenAs"), c("unit")].map((label) => (
              <Table.Th key={label}>{label}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {props.preview.columns.map((column) => (
            <ColumnRow key={column.index} column={column} {...props} />
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
