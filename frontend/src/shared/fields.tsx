import { Button, Select, TextInput } from "@mantine/core";
import { IconChevronDown } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import { useLanguage, useWords } from "../i18n";
import type { FieldView } from "./catalogue";
import { useDates } from "./dates";
import { Facts } from "./layout";
import { showNumber, showQuantity } from "./numbers";
import { getAt, setAt } from "./paths";
import { DecimalInput, QuantityInput } from "./QuantityInput";
import words from "./words";

interface FieldInputProps {
  field: FieldView;
  value: unknown;
  onChange: (value: unknown) => void;
  error?: ReactNode;
  disabled?: boolean;
  "data-path"?: string;
}

/** The input that suits one declared setting. */
export function FieldInput({ field, value, onChange, ...rest }: FieldInputProps) {
  const t = useWords(words);
  const dates = useDates();
  const text = value == null ? "" : String(value);
  const shared = { ...rest, label: field.label, description: field.help || undefined, required: field.required };
  switch (field.kind) {
    case "quantity":
      return (
        <QuantityInput {...shared} units={field.units} defaultUnit={field.unit} value={text} onChange={onChange} />
      );
    case "number":
    case "integer":
      return <DecimalInput {...shared} value={value as number | undefined} onChange={onChange} />;
    case "choice":
      return (
        <Select
          {...shared}
          clearable
          data={field.choices}
          value={text || null}
          onChange={(choice) => onChange(choice)}
        />
      );
    case "boolean": {
      const answers = [
        { value: "true", label: t("yes") },
        { value: "false", label: t("no") },
      ];
      return (
        <Select
          {...shared}
          clearable
          data={answers}
          value={text || null}
          onChange={(answer) => onChange(answer && answer === "true")}
        />
      );
    }
    case "datetime":
      return (
        <TextInput
          {...shared}
          type="datetime-local"
          max="9999-12-31T23:59"
          value={text && dates.wallClock(text).slice(0, 16)}
          onChange={({ currentTarget }) => onChange(currentTarget.value && dates.instant(currentTarget.value))}
        />
      );
    case "text":
      return <TextInput {...shared} value={text} onChange={({ currentTarget }) => onChange(currentTarget.value)} />;
  }
}

interface SectionProps {
  fields: FieldView[];
  /** The values, nested as in a record. */
  value: unknown;
  /** The start of the fields' names that `value` lies under: with "pump.", `pump.rated_speed` is `value.rated_speed`. */
  strip?: string;
}

interface FieldSectionProps extends SectionProps {
  onChange: (value: Record<string, unknown>) => void;
  /** Where `value` stands in the request, and so how the paths in `errors` begin. */
  path?: string;
  errors?: Record<string, ReactNode>;
  disabled?: boolean;
}

/** A grid of inputs for declared settings: `<FieldSection fields={...} strip="rig." {...form.section("rig")} />`. */
export function FieldSection({ fields, value, onChange, strip = "", path, errors, disabled }: FieldSectionProps) {
  return (
    <div className="fields">
      {fields.map((field) => {
        const key = field.name.slice(strip.length);
        const full = path ? `${path}.${key}` : key;
        return (
          <FieldInput
            key={field.name}
            field={field}
            data-path={full}
            error={errors?.[full]}
            disabled={disabled}
            value={getAt(value, key)}
            onChange={(next) => onChange(setAt(value, key, next))}
          />
        );
      })}
    </div>
  );
}

/** A `FieldSection` that keeps unusual settings behind a button. One that has, or has had, a value always shows. */
export function FoldedSection({
  usual,
  fields,
  ...section
}: FieldSectionProps & { usual: (field: FieldView) => boolean }) {
  const t = useWords(words);
  const [revealed, setRevealed] = useState<string[]>([]);
  const filled = fields.filter(
    ({ name }) => !revealed.includes(name) && getAt(section.value, name.slice(section.strip?.length)) != null,
  );
  if (filled.length > 0) setRevealed([...revealed, ...filled.map(({ name }) => name)]);
  const shown = fields.filter((field) => usual(field) || revealed.includes(field.name));
  return (
    <>
      <FieldSection {...section} fields={shown} />
      {shown.length < fields.length && (
        <Button
          variant="subtle"
          size="compact-sm"
          mt="sm"
          leftSection={<IconChevronDown size={15} />}
          onClick={() => setRevealed(fields.map(({ name }) => name))}
        >
          {t("form.more", { count: fields.length - shown.length })}
        </Button>
      )}
    </>
  );
}

/** Gives a function that prints a setting's value. */
export function useFieldText(): (field: FieldView, value: unknown) => string {
  const t = useWords(words);
  const language = useLanguage();
  const dates = useDates();
  return (field, value) => {
    if (value == null) return "";
    if (typeof value === "boolean") return t(value ? "yes" : "no");
    const text = String(value);
    if (field.name === "liquid.name" && text === "water") return t("water");
    if (field.kind === "quantity") return showQuantity(text, field.units, language);
    if (field.kind === "datetime") return dates.dateTime(text);
    return (
      field.choices.find((choice) => choice.value === text)?.label ??
      (typeof value === "number" ? showNumber(value, language) : text)
    );
  };
}

/** The settings that have a value, to read. */
export function FieldFacts({ fields, value, strip = "" }: SectionProps) {
  const fieldText = useFieldText();
  return (
    <Facts
      facts={fields.map((field) => ({
        label: field.label,
        value: fieldText(field, getAt(value, field.name.slice(strip.length))),
      }))}
    />
  );
}
