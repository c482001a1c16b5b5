import { TextInput, type TextInputProps } from "@mantine/core";

import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import words from "./words";

type Props = Omit<TextInputProps, "value" | "onChange"> & {
  /** What the laboratory's clock showed, as typed; empty for now. `useDates().instant` makes an instant of it. */
  value?: string;
  onChange: (value: string) => void;
};

/** When something happened that is being entered late. */
export function PastMomentInput({ onChange, ...input }: Props) {
  const t = useWords(words);
  const dates = useDates();
  return (
    <TextInput
      {...input}
      type="datetime-local"
      max={`${dates.today()}T23:59`}
      description={t("moment.hint", { zone: dates.timeZone })}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}
