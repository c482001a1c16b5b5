import { Alert, Button, Progress, Stack, Text } from "@mantine/core";
import { IconAlertOctagon, IconAlertTriangle, IconCircleCheck, IconRefresh } from "@tabler/icons-react";

import { api, call } from "../api/client";
import { LOCALES, useLanguage, useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import type { Nonconformity } from "./parts";
import words from "./words";

function Unanalysed({ found: { id, version, total, analysed, state } }: { found: Nonconformity }) {
  const t = useWords(words);
  const mayAnalyse = useHasRole()("manager", "engineer");
  const analyse = useAction(() =>
    call(api.POST("/api/v1/nonconformities/{id}/analysis", { params: { path: { id } }, body: { version } })),
  );
  return (
    <Alert color="yellow" icon={<IconAlertTriangle />} title={t("waiting", { count: total - analysed })}>
      <Text>
        {t("waiting.hint")} {state === "closed" && t("waiting.closed")}
      </Text>
      {mayAnalyse && (
        <Button
          mt="xs"
          leftSection={<IconRefresh size={16} />}
          loading={analyse.isPending}
          onClick={() => analyse.mutate()}
        >
          {t("analyse")}
        </Button>
      )}
    </Alert>
  );
}

/** The answer in one sentence. "No verdict turns" is said only once every test has been worked out. */
export function Standing({ found }: { found: Nonconformity }) {
  const t = useWords(words);
  const { analysing, analysed, total, turned, unknown, undecided, state } = found;
  const complete = !analysing && analysed === total;
  const next = complete && state === "open" && t(undecided > 0 ? "next.decide" : "next.close");
  return (
    <>
      {analysing && (
        <Panel>
          <Stack gap={6}>
            <Text fw={600}>{t("analysing", { analysed, total })}</Text>
            <Progress animated value={total ? (100 * analysed) / total : 100} aria-label={t("progress")} />
            <Text c="dimmed">{t("analysing.hint")}</Text>
          </Stack>
        </Panel>
      )}
      {turned > 0 && (
        <Alert
          className="finding"
          color="red"
          variant={state === "open" ? "filled" : "light"}
          icon={<IconAlertOctagon />}
          title={t("finding.turned", { count: turned })}
        >
          {next}
        </Alert>
      )}
      {found.outstanding > 0 && (
        <Alert
          color="yellow"
          icon={<IconAlertTriangle />}
          title={t("finding.outstanding", { count: found.outstanding })}
        >
          {t("finding.outstanding.hint")}
        </Alert>
      )}
      {unknown > 0 && (
        <Alert color="yellow" icon={<IconAlertTriangle />} title={t("finding.unknown", { count: unknown })}>
          {t("unknown.hint")}
        </Alert>
      )}
      {complete && turned + unknown === 0 && (
        <Alert
          className="finding"
          color="green"
          role="status"
          icon={<IconCircleCheck />}
          title={t(total ? "finding.none" : "finding.unused")}
        >
          {next}
        </Alert>
      )}
      {!analysing && !complete && <Unanalysed found={found} />}
    </>
  );
}

export function Figures({ found }: { found: Nonconformity }) {
  const t = useWords(words);
  const locale = LOCALES[useLanguage()];
  const figures = [
    ["turned", found.turned],
    ["tests", found.total],
    ["reports", found.reports],
    ["customers", found.customers.length],
    ["undecided", found.undecided],
  ] as const;
  return (
    <dl className="impact-figures">
      {figures.map(([name, count]) => (
        <div key={name} className="panel">
          <dt>{t(name)}</dt>
          <dd className={name === "turned" && count > 0 ? "turns" : undefined}>{count.toLocaleString(locale)}</dd>
        </div>
      ))}
    </dl>
  );
}
