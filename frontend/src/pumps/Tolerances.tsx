import { Radio, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useLanguage, useWords } from "../i18n";
import { showNumber, splitQuantity } from "../shared/numbers";
import { DecimalInput } from "../shared/QuantityInput";
import common from "../shared/words";
import { type Acceptance, RULES } from "./acceptance";
import words from "./acceptance-words";

export const SIDES = ["minus", "plus"] as const;
type Sides = { minus?: string | null; plus?: string | null };

interface ToleranceInputProps {
  side: (typeof SIDES)[number];
  value?: string | null;
  onChange: (value: string | undefined) => void;
  error?: ReactNode;
  "data-path": string;
}

/** One side of a relative tolerance, such as "5 %". Left empty, that side is open. */
export function ToleranceInput({ side, value, onChange, ...input }: ToleranceInputProps) {
  const t = useWords(words);
  const digits = value ? value.replace(/\s*%$/, "") : null;
  return (
    <DecimalInput
      {...input}
      label={t(side)}
      placeholder={t("open")}
      leftSection={side === "minus" ? "−" : "+"}
      rightSection="%"
      value={digits !== null && String(Number(digits)) === digits ? Number(digits) : digits}
      onChange={(share) => onChange(share === null ? undefined : `${share} %`)}
    />
  );
}

/** Gives a function that prints tolerances, as "−5 % / +3 %". */
export function useToleranceText(): (sides: Sides) => string {
  const language = useLanguage();
  const side = (sign: string, value?: string | null) =>
    value && `${sign}${showNumber(splitQuantity(value).digits, language)}\u00a0%`;
  return ({ minus, plus }) => [side("−", minus), side("+", plus)].filter(Boolean).join(" / ");
}

interface RuleChoiceProps {
  value: Acceptance["rule"];
  usual: NonNullable<Acceptance["rule"]>;
  onChange: (rule: Acceptance["rule"]) => void;
}

export function RuleChoice({ value, usual, onChange }: RuleChoiceProps) {
  const t = useWords(words);
  const c = useWords(common);
  return (
    <Radio.Group label={c("rule")} value={value ?? usual} onChange={(rule) => onChange(rule as Acceptance["rule"])}>
      <Stack gap={6} mt={6}>
        {RULES.map((rule) => (
          <Radio
            key={rule}
            value={rule}
            label={
              <>
                {c(`rule.${rule}`)}{" "}
                <Text span c="dimmed">
                  — {t(`rule.${rule}`)} {rule === usual && t("rule.usual")}
                </Text>
              </>
            }
          />
        ))}
      </Stack>
    </Radio.Group>
  );
}
