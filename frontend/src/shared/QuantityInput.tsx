import { Input, TextInput, type TextInputProps } from "@mantine/core";
import { type ReactNode, useId, useState } from "react";

import { useLanguage, useWords } from "../i18n";
import type { Choice } from "./catalogue";
import { normaliseNumber, parseNumber, showNumber, splitQuantity } from "./numbers";
import words from "./words";

interface QuantityInputProps {
  /** Such as "1450 rpm"; empty when no number is given. */
  value?: string | null;
  onChange: (value: string) => void;
  units: Choice[];
  defaultUnit?: string | null;
  label?: ReactNode;
  description?: ReactNode;
  error?: ReactNode;
  placeholder?: string;
  required?: boolean;
  disabled?: boolean;
  "aria-label"?: string;
  "data-path"?: string;
}

/** A number and its unit. Choosing another unit keeps the digits: it corrects the unit and converts nothing. */
export function QuantityInput({
  value,
  onChange,
  units,
  defaultUnit,
  label,
  description,
  error,
  required,
  ...input
}: QuantityInputProps) {
  const t = useWords(words);
  const language = useLanguage();
  const id = useId();
  const [draft, setDraft] = useState({ text: "", unit: "", gave: "" });
  const stored = splitQuantity(value ?? "");
  const isDraft = draft.gave === (value ?? "");
  const text = isDraft ? draft.text : showNumber(stored.digits, language);
  const unit = (isDraft ? draft.unit : stored.unit) || defaultUnit || units[0]?.value || "";
  const offered =
    !unit || units.some((choice) => choice.value === unit) ? units : [...units, { value: unit, label: unit }];

  function change(nextText: string, nextUnit: string) {
    const gave = nextText.trim() && `${normaliseNumber(nextText)} ${nextUnit}`.trim();
    setDraft({ text: nextText, unit: nextUnit, gave });
    onChange(gave);
  }

  return (
    <Input.Wrapper id={id} label={label} description={description} error={error} withAsterisk={required}>
      <div className="quantity">
        <Input
          {...input}
          id={id}
          inputMode="decimal"
          autoComplete="off"
          error={Boolean(error)}
          value={text}
          onChange={(event) => change(event.currentTarget.value, unit)}
          // Shows how it was understood: "1,450" is 1.450.
          onBlur={() => setDraft({ text: showNumber(normaliseNumber(text), language), unit, gave: value ?? "" })}
        />
        {offered.length > 0 && (
          <Input
            component="select"
            id={`${id}-unit`}
            w={Math.max(96, 44 + 7.5 * (offered.find((choice) => choice.value === unit)?.label.length ?? 0))}
            pointer
            aria-label={t("unit")}
            disabled={input.disabled}
            value={unit}
            onChange={(event) => change(text, event.currentTarget.value)}
            rightSection={<span aria-hidden>▾</span>}
            rightSectionWidth={22}
          >
            {offered.map((choice) => (
              <option key={choice.value} value={choice.value}>
                {choice.label}
              </option>
            ))}
          </Input>
        )}
      </div>
    </Input.Wrapper>
  );
}

type DecimalInputProps = Omit<TextInputProps, "value" | "onChange"> & {
  value?: number | string | null;
  /** Text that is not a number is passed on as it stands, so that saving refuses it by name. */
  onChange: (value: number | string | null) => void;
};

/** A number without a unit, typed with a decimal point or comma. */
export function DecimalInput({ value, onChange, ...input }: DecimalInputProps) {
  const language = useLanguage();
  const [draft, setDraft] = useState<{ text: string; gave: number | string | null }>({ text: "", gave: null });
  return (
    <TextInput
      {...input}
      inputMode="decimal"
      autoComplete="off"
      value={draft.gave === (value ?? null) ? draft.text : showNumber(value ?? "", language)}
      onBlur={(event) => {
        setDraft({ ...draft, text: showNumber(normaliseNumber(draft.text), language) });
        input.onBlur?.(event);
      }}
      onChange={({ currentTarget: { value: text } }) => {
        const gave = text.trim() ? (parseNumber(text) ?? text) : null;
        setDraft({ text, gave });
        onChange(gave);
      }}
    />
  );
}
