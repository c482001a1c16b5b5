import "./portal.css";

import { Group, Text } from "@mantine/core";
import { IconSignature, IconSignatureOff } from "@tabler/icons-react";
import type { ReactNode } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { STATES, StatusBadge } from "../shared/badges";
import { useDates } from "../shared/dates";
import words from "./words";

export const REFRESH_MS = 30_000;
export const at = (id: number) => ({ params: { path: { id } } });

export function Rows<Item extends { id: number }>({ items, row }: { items: Item[]; row: (item: Item) => ReactNode }) {
  return (
    <ul className="portal-list">
      {items.map((item) => (
        <li key={item.id}>{row(item)}</li>
      ))}
    </ul>
  );
}

export function Aside({ children }: { children: ReactNode }) {
  return (
    <Text size="xs" c="dimmed">
      {children}
    </Text>
  );
}

const PHASES = { ...STATES, measured: STATES.submitted, reported: STATES.approved };

export function PhaseBadge({ phase }: Pick<Schemas["WitnessedTest"], "phase">) {
  const t = useWords(words);
  return <StatusBadge {...PHASES[phase]}>{t(`phase.${phase}`)}</StatusBadge>;
}

export function SignedBadge({ stands }: { stands: boolean }) {
  const t = useWords(words);
  return (
    <StatusBadge tone={stands ? "good" : "caution"} icon={stands ? IconSignature : IconSignatureOff}>
      {t(stands ? "signed" : "void")}
    </StatusBadge>
  );
}

export function Countersignatures({ items }: { items: Schemas["CountersignatureOut"][] }) {
  const dates = useDates();
  return items.map(({ id, signer, remark, created_at, stands }) => (
    <div key={id} style={{ overflowWrap: "anywhere" }}>
      <Group gap="2px 8px">
        <SignedBadge stands={stands} />
        <Text td={stands ? undefined : "line-through"}>
          {signer}, {dates.dateTime(created_at)}
        </Text>
      </Group>
      {remark && <Text style={{ whiteSpace: "pre-line" }}>{remark}</Text>}
    </div>
  ));
}
