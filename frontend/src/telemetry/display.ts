import { useMemo } from "react";

import { type Language, LOCALES, useLanguage } from "../i18n";
import { showNumber } from "../shared/numbers";

/** Four figures of `scale`, so that a value which hovers about 10 or 0 does not keep changing its length. */
export function showValue(value: number, language: Language, scale = value): string {
  const size = Math.max(Math.abs(scale), Math.abs(value));
  const decimals = size === 0 ? 0 : Math.max(0, 3 - Math.floor(Math.log10(size)));
  const text = decimals > 7 || size >= 1e9 ? value.toExponential(3) : value.toFixed(decimals);
  return showNumber(Number(text) === 0 ? text.replace("-", "") : text, language).replace("-", "−");
}

export function useAmounts() {
  const locale = LOCALES[useLanguage()];
  return useMemo(() => {
    const amount = (value: number, unit: string, maximumFractionDigits = 0) =>
      new Intl.NumberFormat(locale, { style: "unit", unit, maximumFractionDigits }).format(value);
    return {
      count: (value: number) => value.toLocaleString(locale),
      megabytes: (bytes: number) => amount(bytes / 1e6, "megabyte", 1),
      seconds: (value: number) => amount(Math.round(value * 100) / 100 || 0, "second", 2),
      duration(seconds: number) {
        if (seconds < 60) return amount(seconds, "second");
        if (seconds < 3600) return amount(seconds / 60, "minute");
        return seconds < 86_400 ? amount(seconds / 3600, "hour") : amount(seconds / 86_400, "day");
      },
    };
  }, [locale]);
}
