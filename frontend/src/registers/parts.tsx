import { Select } from "@mantine/core";
import { IconArchive, IconCheck, IconClock, IconPencil } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { useCatalogue, useProcedureName } from "../shared/catalogue";
import common from "../shared/words";
import type { Summary } from "./registers";
import words from "./words";

const LOOKS = {
  checking: { tone: "neutral", icon: IconClock },
  checked: { tone: "caution", icon: IconPencil, dashed: true },
  importing: { tone: "neutral", icon: IconClock },
  imported: { tone: "good", icon: IconCheck },
} as const;

export function ImportState({ state }: Pick<Summary, "state">) {
  return <StatusBadge {...LOOKS[state]}>{useWords(words)(`state.${state}`)}</StatusBadge>;
}

export function HistoryBadge() {
  return (
    <StatusBadge tone="neutral" icon={IconArchive} dashed>
      {useWords(words)("history")}
    </StatusBadge>
  );
}

export function useProcedureChoices() {
  const name = useProcedureName();
  return useCatalogue().data?.procedures.map(({ id }) => ({ value: id, label: name(id) })) ?? [];
}

export function ProcedureSelect(props: { value: string | null; onChange: (value: string | null) => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const data = useProcedureChoices();
  return (
    <Select
      w={380}
      label={c("procedure")}
      placeholder={t("procedure.own")}
      searchable
      clearable
      data={data}
      {...props}
    />
  );
}
