import { Alert, Code, List, Stack, Text } from "@mantine/core";
import { IconAlertTriangle, IconCheck, IconPlugConnectedX } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { hasWords, useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { useDates } from "../shared/dates";
import { Facts, Panel, TextLink } from "../shared/layout";
import { useAmounts } from "./display";
import { historyLink, type Live } from "./queries";
import words from "./words";

const GAP_MARGIN_MS = 30_000;
/** Live samples are always a moment on their way. */
const BEHIND_MS = 5000;

type Agent = Schemas["AgentOut"];

const isBehind = ({ report }: Agent) =>
  report.backlog_since != null && Date.parse(report.clock) - Date.parse(report.backlog_since) > BEHIND_MS;

function useTroubles(live: Live): (agent: Agent) => string[] {
  const t = useWords(words);
  const amounts = useAmounts();
  return ({ report, online }) => [
    ...(report.lost_samples ? [t("agent.lost", { amount: amounts.count(report.lost_samples) })] : []),
    ...(report.set_aside ?? []).map(({ batches, message }) =>
      t("agent.aside", { amount: amounts.count(batches), message }),
    ),
    ...(online ? (report.warnings ?? []) : []).map(({ code, message }) => {
      const key = `warning.${code}`;
      return hasWords(words, key) ? t(key) : message;
    }),
    ...(online ? (report.channels ?? []) : [])
      .filter(({ state }) => state === "bad")
      .map(
        ({ name, error }) =>
          `${live.channels.find((one) => one.name === name)?.label ?? name}: ${error ?? t("tile.bad")}`,
      ),
  ];
}

/** The agents' state in a word, for the top of a page. */
export function AgentBadge({ live }: { live: Live }) {
  const t = useWords(words);
  const troubles = useTroubles(live);
  const { agents } = live;
  if (agents.length === 0) return null;
  if (!agents.some(({ online }) => online))
    return (
      <StatusBadge tone="bad" icon={IconPlugConnectedX}>
        {t("agent.silent")}
      </StatusBadge>
    );
  if (agents.some((agent) => !agent.online || troubles(agent).length > 0))
    return (
      <StatusBadge tone="caution" icon={IconAlertTriangle}>
        {t("agent.troubled")}
      </StatusBadge>
    );
  if (agents.some(isBehind))
    return (
      <StatusBadge tone="caution" icon={IconAlertTriangle} dashed>
        {t("agent.behind")}
      </StatusBadge>
    );
  return (
    <StatusBadge tone="good" icon={IconCheck}>
      {t("agent.well")}
    </StatusBadge>
  );
}

function AgentFacts({ agent, troubles }: { agent: Agent; troubles: string[] }) {
  const t = useWords(words);
  const dates = useDates();
  const amounts = useAmounts();
  const { report } = agent;
  const backlog = { amount: amounts.count(report.backlog_samples ?? 0), since: dates.dateTime(report.backlog_since) };
  const buffer = {
    used: amounts.megabytes(report.buffer_bytes ?? 0),
    limit: amounts.megabytes(report.buffer_limit_bytes ?? 0),
  };
  return (
    <Stack gap="xs">
      <Facts
        facts={[
          { label: t("agent"), value: [agent.name, report.host, report.agent_version].filter(Boolean).join(" · ") },
          {
            label: t("agent.heard"),
            value: agent.online ? (
              t("agent.now")
            ) : (
              <Text c="red.7" fw={600} span>
                {dates.exactTime(agent.seen_at)}
              </Text>
            ),
          },
          {
            label: t("agent.backlog"),
            value: isBehind(agent) ? t("agent.backlog.some", backlog) : t("agent.backlog.none"),
          },
          { label: t("agent.buffer"), value: report.buffer_limit_bytes ? t("agent.buffer.use", buffer) : "" },
          { label: t("agent.skew"), value: report.skew_seconds != null && amounts.seconds(report.skew_seconds) },
        ]}
      />
      {troubles.length > 0 && (
        <Alert role="status" color="yellow" icon={<IconAlertTriangle />} py="xs">
          {troubles.map((trouble) => (
            <Text key={trouble} style={{ overflowWrap: "anywhere" }}>
              {trouble}
            </Text>
          ))}
        </Alert>
      )}
    </Stack>
  );
}

function Gaps({ live }: { live: Live }) {
  const t = useWords(words);
  const dates = useDates();
  const amounts = useAmounts();
  if (live.missing_batches === 0) return <Text c="dimmed">{t("gaps.none")}</Text>;
  return (
    <Alert
      role="status"
      color="yellow"
      icon={<IconAlertTriangle />}
      py="xs"
      title={t("gaps", { amount: amounts.count(live.missing_batches) })}
    >
      <List size="sm">
        {live.gaps.map(({ sender, first, last, after, before, cause }, index) => {
          const [from, to] = [Date.parse(after ?? before ?? live.now), Date.parse(before ?? live.now)];
          const span = { from: Math.min(from, to) - GAP_MARGIN_MS, to: Math.max(from, to) + GAP_MARGIN_MS };
          return (
            <List.Item key={index}>
              <TextLink to={historyLink(live.bench.id, span)}>
                {after ? dates.exactTime(after) : "…"} – {before && dates.exactTime(before)}
              </TextLink>
              {` · ${sender}, ${t("gaps.numbers", { numbers: first === last ? first : `${first}–${last}` })}: `}
              {t(`gaps.${cause}`)}
            </List.Item>
          );
        })}
      </List>
    </Alert>
  );
}

function Amendments({ live }: { live: Live }) {
  const t = useWords(words);
  const dates = useDates();
  return (
    <div>
      <Text size="xs" c="dimmed">
        {t("amendments")}
      </Text>
      {live.amendments.map(({ since, until, amendment }, index) => (
        <Text key={index} style={{ overflowWrap: "anywhere" }}>
          <TextLink to={historyLink(live.bench.id, { from: Date.parse(since), to: Date.parse(until) + 1 })}>
            {dates.exactTime(since)} – {dates.exactTime(until)}
          </TextLink>{" "}
          <Code>{amendment}</Code>
        </Text>
      ))}
    </div>
  );
}

export function Health({ live }: { live: Live }) {
  const t = useWords(words);
  const troubles = useTroubles(live);
  return (
    <Panel title={t("health")}>
      <Stack gap="sm">
        {live.agents.length === 0 && <Text c="dimmed">{t("health.none")}</Text>}
        {live.agents.map((agent) => (
          <AgentFacts key={agent.report.stream} agent={agent} troubles={troubles(agent)} />
        ))}
        {live.channels.some(({ at }) => at) && <Gaps live={live} />}
        {live.amendments.length > 0 && <Amendments live={live} />}
      </Stack>
    </Panel>
  );
}
