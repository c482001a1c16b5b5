import { Alert, Button, Group, Text } from "@mantine/core";
import { IconHistory } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import type { Choices } from "./choices";
import words from "./words";

interface Preview {
  remembered: Schemas["Remembered"] | null;
  columns: Schemas["ColumnView"][];
}

/**
 * Fills in the choices made for the bench's last file with these very headers, and gives the banner that says so.
 * They go again when the headers change, as with another sheet.
 */
export function useRemembered<Own extends Choices>(
  preview: Preview | undefined,
  choices: Own,
  setChoices: (choices: Own) => void,
): ReactNode {
  const t = useWords(words);
  const dates = useDates();
  const [state, setState] = useState({ headers: "", taken: [] as string[] });
  const remembered = preview?.remembered;
  const headers = JSON.stringify(preview?.columns.map(({ header }) => header)) ?? "";
  const withoutTaken = Object.entries(choices).filter(([name]) => !state.taken.includes(name));
  const isSet = ([, value]: [string, unknown]) =>
    value !== false && (Array.isArray(value) ? value.length > 0 : value != null);

  if (headers !== state.headers) {
    const own = Object.fromEntries(withoutTaken.filter(isSet));
    const taken = Object.entries(remembered?.choices ?? {}).filter((entry) => isSet(entry) && !(entry[0] in own));
    setState({ headers, taken: taken.map(([name]) => name) });
    if (taken.length + state.taken.length > 0) setChoices({ ...own, ...Object.fromEntries(taken) } as Own);
  }

  function forget() {
    setState({ headers, taken: [] });
    setChoices(Object.fromEntries(withoutTaken) as Own);
  }

  return (
    remembered &&
    state.taken.length > 0 && (
      <Alert py={6} icon={<IconHistory size={18} />} role="note">
        <Group gap="xs" justify="space-between">
          <Text flex="1 1 20rem">
            {t("remembered", { name: remembered.name, by: remembered.by.label, day: dates.date(remembered.used_at) })}
          </Text>
          <Button variant="default" size="compact-sm" onClick={forget}>
            {t("remembered.drop")}
          </Button>
        </Group>
      </Alert>
    )
  );
}
