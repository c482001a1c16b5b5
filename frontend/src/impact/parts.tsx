import "./impact.css";

import { Group } from "@mantine/core";
import {
  IconAlertOctagon,
  IconArrowRight,
  IconBan,
  IconCheck,
  IconHourglass,
  IconLock,
  IconPencil,
  IconQuestionMark,
  IconRepeat,
} from "@tabler/icons-react";
import { Fragment } from "react";

import type { Schemas } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { StatusBadge, VerdictBadge } from "../shared/badges";
import { TextLink } from "../shared/layout";
import { showNumber } from "../shared/numbers";
import decisionWords from "./decision-words";
import words from "./words";

export type Nonconformity = Schemas["NonconformityOut"];
export type Impact = Schemas["ImpactOut"];
export type Decision = Schemas["DecisionIn"]["decision"];

const DECISION_LOOKS = {
  no_effect: { tone: "neutral", icon: IconCheck },
  amend: { tone: "active", icon: IconPencil },
  withdraw: { tone: "bad", icon: IconBan },
  retest: { tone: "active", icon: IconRepeat },
} as const;
export const DECISIONS = Object.keys(DECISION_LOOKS) as Decision[];

export function OpenBadge({ state }: Pick<Nonconformity, "state">) {
  const t = useWords(words);
  return (
    <StatusBadge tone={state === "open" ? "bad" : "neutral"} icon={state === "open" ? IconAlertOctagon : IconLock}>
      {t(`state.${state}`)}
    </StatusBadge>
  );
}

export function DecisionBadge({ decision }: Pick<Impact, "decision">) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const look = decision ? DECISION_LOOKS[decision] : ({ tone: "caution", icon: IconHourglass, dashed: true } as const);
  return <StatusBadge {...look}>{decision ? d(`decision.${decision}`) : t("undecided.one")}</StatusBadge>;
}

/** The verdict as it stood, and what becomes of it with the error taken out. */
export function VerdictMove({ impact: { verdict_before, verdict_after, turns } }: { impact: Impact }) {
  const t = useWords(words);
  const stays = verdict_after !== null && verdict_after === verdict_before;
  return (
    <Group gap="2px 6px">
      <VerdictBadge verdict={verdict_before} />
      {stays ? t("stays") : <IconArrowRight size={16} role="img" aria-label={t("becomes")} />}
      {!stays && <VerdictBadge verdict={verdict_after} />}
      {turns && <b className="turns">{t("turns")}</b>}
      {!verdict_after && (
        <StatusBadge dashed tone="caution" icon={IconQuestionMark}>
          {t("unknown.one")}
        </StatusBadge>
      )}
    </Group>
  );
}

/** A change in %, with its sign. */
export function Shift({ shift }: { shift: number | null }) {
  const language = useLanguage();
  if (shift === null) return "—";
  if (shift !== 0 && Math.abs(shift) < 0.005) return `<\u00a0${showNumber(0.01, language)}\u00a0%`;
  const size = Math.abs(shift).toFixed(2);
  return `${shift === 0 ? "" : shift < 0 ? "−" : "+"}${showNumber(size, language)}\u00a0%`;
}

export function Links({ to, items }: { to: string; items: Schemas["Ref"][] }) {
  return items.map(({ id, label }, index) => (
    <Fragment key={id}>
      {index > 0 && ", "}
      <TextLink to={`${to}/${id}`}>{label}</TextLink>
    </Fragment>
  ));
}
