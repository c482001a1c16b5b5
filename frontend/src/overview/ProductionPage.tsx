import { Box, Group, Select, Stack, Text } from "@mantine/core";
import { IconAlertTriangle, IconChartDots, IconCheck, IconCircleMinus, IconHistory } from "@tabler/icons-react";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { PastCurves } from "../registers/panels";
import { StatusBadge, VerdictBadge } from "../shared/badges";
import { useProcedureName } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Page, Panel } from "../shared/layout";
import { dateFilter, useAddressState } from "../shared/ListPage";
import { Plot } from "../shared/Plot";
import { pumpModels } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import words from "./production-words";

type Production = Schemas["Production"];

const LOOKS = {
  no_limits: { tone: "neutral", icon: IconCircleMinus },
  steady: { tone: "good", icon: IconCheck },
  earlier_signals: { tone: "caution", icon: IconHistory },
  drifting: { tone: "bad", icon: IconAlertTriangle },
} as const;
const SIZES = {
  baseline: { usual: "20", all: ["5", "10", "20", "30", "50"] },
  last: { usual: "100", all: ["25", "50", "100", "250", "500"] },
};

function ControlPanel({ control }: { control: Schemas["Control"] }) {
  const t = useWords(words);
  const { label, state, centre, low, high, unit, baseline, figure } = control;
  return (
    <Panel
      flush
      title={label}
      hint={centre && low && high ? t("limits", { centre, low, high, unit, baseline }) : t("limits.none")}
      actions={<StatusBadge {...LOOKS[state]}>{t(`state.${state}`)}</StatusBadge>}
    >
      <Plot figure={figure} label={label} height={340} />
    </Panel>
  );
}

function Pumps({ production: { pumps, controls, total } }: { production: Production }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return (
    <Panel flush title={t("pumps")} hint={t("pumps.hint", { shown: pumps.length, total })}>
      <DataTable
        exported
        items={pumps.toReversed()}
        link={({ id }) => `/tests/${id}`}
        columns={[
          { label: c("test"), nowrap: true, render: (pump) => pump.number },
          {
            label: c("serial"),
            render: ({ serial, retest }) => (
              <>
                {serial}
                {retest && <Minor>{t("retest")}</Minor>}
              </>
            ),
          },
          { label: t("tested"), nowrap: true, render: (pump) => dates.date(pump.tested_on) },
          ...controls.map(({ quantity, label, unit }) => ({
            label: `${label}, ${unit}`,
            numeric: true,
            render: ({ values }: Schemas["ProducedPump"]) => (
              <Group gap="xs" justify="flex-end" wrap="nowrap">
                {values[quantity]?.signals.slice(0, 1).map((signal) => (
                  <span key={signal} title={values[quantity]?.signals.join("\n")}>
                    <StatusBadge tone="caution" icon={IconAlertTriangle}>
                      {signal}
                    </StatusBadge>
                  </span>
                ))}
                {values[quantity]?.text ?? "—"}
              </Group>
            ),
          })),
          { label: c("verdict"), render: (pump) => <VerdictBadge verdict={pump.verdict} /> },
        ]}
      />
    </Panel>
  );
}

function Charts({ production }: { production: Production }) {
  const t = useWords(words);
  const { curves, controls, pumps, procedure } = production;
  if (pumps.length === 0)
    return (
      <Panel flush>
        <Empty icon={IconChartDots} title={t("none")} hint={t(procedure ? "none.since" : "none.hint")} />
      </Panel>
    );
  return (
    <>
      <div className="production">
        <Stack gap="md">
          {controls.map((control) => (
            <ControlPanel key={control.quantity} control={control} />
          ))}
          {controls.length === 0 && (
            <Panel flush>
              <Empty compact title={t("noValues")} hint={t("noValues.hint")} />
            </Panel>
          )}
        </Stack>
        {curves && (
          <Panel flush title={curves.title} hint={t("curves.hint")}>
            <Plot figure={curves} label={curves.title} height={750} />
          </Panel>
        )}
      </div>
      <Pumps production={production} />
    </>
  );
}

function ProductionOf({ id }: { id: number }) {
  const t = useWords(words);
  const c = useWords(common);
  const procedureName = useProcedureName();
  const [address, update] = useAddressState();
  const size = (name: keyof typeof SIZES) =>
    SIZES[name].all.find((one) => one === address.get(name)) ?? SIZES[name].usual;
  const since = address.get("since");
  const asked = {
    procedure: address.get("procedure"),
    // A year that is still being typed is not asked for.
    since: since && since > "1971" && since < "9000" ? since : null,
    baseline: Number(size("baseline")),
    last: Number(size("last")),
  };
  const query = useQuery({
    queryKey: ["production", id, asked],
    queryFn: () => call(api.GET("/api/v1/pump-models/{id}/production", { params: { path: { id }, query: asked } })),
    placeholderData: keepPreviousData,
  });
  return (
    <Loaded query={query}>
      {(production) => (
        <>
          {production.procedure && (
            <Group gap="xs">
              <Select
                w={450}
                aria-label={c("procedure")}
                allowDeselect={false}
                data={production.procedures.map((one) => ({
                  value: one.id,
                  label: `${procedureName(one.id)} (${one.tests})`,
                }))}
                value={production.procedure}
                onChange={(procedure) => update({ procedure })}
              />
              {(["last", "baseline"] as const).map((name) => (
                <Select
                  key={name}
                  w={230}
                  aria-label={t(name, { size: size(name) })}
                  allowDeselect={false}
                  data={SIZES[name].all.map((value) => ({ value, label: t(name, { size: value }) }))}
                  value={size(name)}
                  onChange={(value) => update({ [name]: value })}
                />
              ))}
              <Box>{dateFilter("since", t("since")).render(since, (value) => update({ since: value }))}</Box>
            </Group>
          )}
          <Stack gap="md" aria-busy={query.isPlaceholderData} opacity={query.isPlaceholderData ? 0.55 : 1}>
            <Charts production={production} />
            <PastCurves modelId={id} procedure={production.procedure} />
          </Stack>
        </>
      )}
    </Loaded>
  );
}

export default function ProductionPage() {
  const t = useWords(words);
  return (
    <Loaded query={useItem(pumpModels())}>
      {(model) => (
        <Page
          title={t("title", { model: model.name })}
          subtitle={<Text maw={900}>{t("subtitle")}</Text>}
          crumbs={[
            { label: t("models"), to: "/pump-models" },
            { label: model.name, to: `/pump-models/${model.id}` },
          ]}
        >
          <ProductionOf id={model.id} />
        </Page>
      )}
    </Loaded>
  );
}
