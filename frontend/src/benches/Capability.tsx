import { Anchor, Group, List, Stack, Text } from "@mantine/core";
import { IconCheck, IconQuestionMark, IconX } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { Fragment } from "react";
import { Link } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import { useCatalogue } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { Panel } from "../shared/layout";
import { benches } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { Minor } from "../testing/summary";
import words from "./words";

type View = Schemas["CapabilityView"];
type Line = Schemas["CapabilityLine"];

const LOOKS = {
  pass: { tone: "good", icon: IconCheck },
  fail: { tone: "bad", icon: IconX },
  not_checked: { tone: "caution", icon: IconQuestionMark, dashed: true },
} as const;

function Status({ of: { status } }: { of: View | Line }) {
  const t = useWords(words);
  return <StatusBadge {...LOOKS[status]}>{t(`status.${status}`)}</StatusBadge>;
}

/** The instruments on these channels, the first of them by its full name. */
function Instruments({ benchId, columns, target }: { benchId: number; columns: string[]; target?: string }) {
  const t = useWords(words);
  const channels = useCatalogue().data?.channels;
  const bench = useQuery({ queryKey: ["picked", "benches", benchId], queryFn: () => benches().get(benchId) }).data;
  return (
    bench &&
    columns.map((column, index) => {
      const instrument = bench.instruments.find(({ id }) => id === bench.channels[column]);
      return (
        <Fragment key={column}>
          {index > 0 && ", "}
          {instrument ? (
            <Anchor component={Link} to={`/instruments/${instrument.id}`} target={target}>
              {index === 0 ? instrument.label : instrument.tag}
            </Anchor>
          ) : (
            t("cause.none", { channel: channels?.find(({ name }) => name === column)?.label ?? "" })
          )}
        </Fragment>
      );
    })
  );
}

/** Each level's answer with the instruments that fail it, and then each reason once. */
function Answers({ benchId, views, target }: { benchId: number; views: View[]; target?: string }) {
  const t = useWords(words);
  const reasons = new Map(
    (["fail", "not_checked"] as const)
      .flatMap((status) => views.flatMap(({ lines }) => lines.filter((line) => line.status === status)))
      .map((line) => [
        `${line.subject}: ${line.found}${line.required && ` (${t("required.is", { required: line.required })})`}`,
        line,
      ]),
  );
  return (
    <Stack gap={6}>
      {views.map((view) => {
        const causes = new Set(
          view.lines.flatMap(({ status, columns }) => (status === "fail" ? columns.slice(0, 1) : [])),
        );
        return (
          <Group key={view.id} gap="2px 10px" role="group" aria-label={view.title}>
            <Text fw={500}>{view.title}</Text>
            <Status of={view} />
            {causes.size > 0 && (
              <Text>
                {t("cause")} <Instruments benchId={benchId} columns={[...causes]} target={target} />
              </Text>
            )}
          </Group>
        );
      })}
      {reasons.size > 0 && (
        <List size="xs" c="gray.7" mt={4}>
          {[...reasons].map(([text, { columns }]) => (
            <List.Item key={text}>
              {text}
              {columns.length > 0 && " · "}
              <Instruments benchId={benchId} columns={columns} target={target} />
            </List.Item>
          ))}
        </List>
      )}
    </Stack>
  );
}

function Checks({ benchId, view }: { benchId: number; view: View }) {
  const t = useWords(words);
  return (
    <Panel flush title={view.title} hint={view.note} actions={<Status of={view} />}>
      <DataTable
        exported
        items={view.lines.map((line, id) => ({ ...line, id }))}
        columns={[
          {
            label: t("subject"),
            render: ({ subject, clause }) => (
              <>
                {subject}
                <Minor>{clause}</Minor>
              </>
            ),
          },
          { label: t("found"), render: (line) => line.found },
          { label: t("required"), render: (line) => line.required },
          { label: t("result"), render: (line) => <Status of={line} /> },
          { label: t("instruments"), render: (line) => <Instruments benchId={benchId} columns={line.columns} /> },
        ]}
      />
    </Panel>
  );
}

interface CapabilityProps {
  benchId: number;
  modelId: number;
  /** Keeps to this procedure's standard, and to the answers alone. Links then open apart, sparing the form around. */
  procedure?: string;
}

/** Whether a bench's instruments will do for a pump model, and which of them is the cause if not. */
export function Capability({ benchId, modelId, procedure }: CapabilityProps) {
  const t = useWords(words);
  const query = useQuery({
    queryKey: ["capability", benchId, modelId],
    queryFn: () =>
      call(
        api.GET("/api/v1/benches/{id}/capability", { params: { path: { id: benchId }, query: { model_id: modelId } } }),
      ),
  });
  const standardOf = (id: string) => id.split(".")[0];
  return (
    <Loaded query={query}>
      {(all) => {
        const views = all.filter(
          ({ id }) => !procedure || id === "passport" || standardOf(id) === standardOf(procedure),
        );
        if (views.length === 0) return !procedure && <Empty compact title={t("capability.none")} />;
        const details = (
          <Anchor component={Link} to={`/benches/${benchId}?tab=capability&model=${modelId}`} target="_blank">
            {t("capability.details")}
          </Anchor>
        );
        return (
          <>
            <Panel
              title={t("capability.of")}
              hint={`${t("capability.hint")} ${t("cause.hint")}`}
              actions={procedure && details}
            >
              <Answers benchId={benchId} views={views} target={procedure && "_blank"} />
              {procedure && (
                <Text size="xs" c="dimmed" mt="sm">
                  {views.find(({ note }) => note)?.note}
                </Text>
              )}
            </Panel>
            {!procedure && views.map((view) => <Checks key={view.id} benchId={benchId} view={view} />)}
          </>
        );
      }}
    </Loaded>
  );
}
