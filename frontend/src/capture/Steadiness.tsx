import { Group, Text } from "@mantine/core";
import { IconCheck, IconQuestionMark, IconWaveSine, IconX } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { showNumber } from "../shared/numbers";
import type { TestNow } from "./queries";
import words from "./words";

type Criterion = Schemas["CriterionOut"];

const KINDS = ["fluctuation", "change"] as const;
const MARKS = ["*", "†", "‡"];
const LOOKS = {
  steady: { tone: "good", icon: IconCheck },
  unsteady: { tone: "bad", icon: IconWaveSine },
  unjudged: { tone: "caution", icon: IconQuestionMark, dashed: true },
} as const;

function Found({ criterion: { kind, found, most, holds }, mark }: { criterion: Criterion; mark?: string }) {
  const t = useWords(words);
  const language = useLanguage();
  const Sign = holds ? IconCheck : IconX;
  // Rounded up, so that a value beyond its limit never looks equal to it.
  const shown = found < 10 ? (Math.ceil(found * 100 - 1e-6) / 100).toFixed(2) : Math.ceil(found);
  return (
    <span className="capture-found" data-holds={holds}>
      <Sign size={14} role="img" aria-label={t(holds ? "steady" : "unsteady")} />
      {kind === "fluctuation" && "±"}
      {showNumber(shown, language)}
      <small>
        {" / "}
        {showNumber(most, language)}
        {mark}
      </small>
    </span>
  );
}

/** Each quantity against each rule, with the rule's clause as a footnote. */
export function Steadiness({ now: { criteria, faults, steady, seconds } }: { now: TestNow }) {
  const t = useWords(words);
  const state = steady ? "steady" : criteria.some(({ holds }) => !holds) ? "unsteady" : "unjudged";
  const clauses = [...new Set(criteria.map(({ clause }) => clause))];
  return (
    <div role="group" aria-label={t("steadiness")} className="capture-steadiness">
      <Group gap="xs" mb={4}>
        <StatusBadge {...LOOKS[state]} large>
          {t(state)}
        </StatusBadge>
        <Text size="xs" c="dimmed">
          {t("over", { seconds })}
        </Text>
      </Group>
      {faults.map((fault) => (
        <Text key={fault}>{fault}</Text>
      ))}
      {criteria.length > 0 && (
        <table className="capture-table">
          <thead>
            <tr>
              <th>{t("foundOfLimit")}</th>
              {KINDS.map((kind) => (
                <th key={kind}>{t(kind)}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...new Set(criteria.map(({ quantity }) => quantity))].map((quantity) => (
              <tr key={quantity}>
                <th scope="row">{quantity}</th>
                {KINDS.map((kind) => {
                  const one = criteria.find((each) => each.quantity === quantity && each.kind === kind);
                  return (
                    <td key={kind}>{one && <Found criterion={one} mark={MARKS[clauses.indexOf(one.clause)]} />}</td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Text size="xs" c="dimmed" mt={4}>
        {clauses.map((clause, index) => (
          <span key={clause} style={{ display: "block" }}>
            {MARKS[index]} {clause === "Pumplab" ? t("ownRule") : clause}{" "}
          </span>
        ))}
      </Text>
    </div>
  );
}
