import { Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "react-router";

import { api, call } from "../api/client";
import { History } from "../audit/History";
import { KEEPERS } from "../calibration/display";
import calibration from "../calibration/words";
import { useWords } from "../i18n";
import { Journal } from "../planning/Journal";
import planning from "../planning/words";
import { BenchBookings } from "../scheduling/panels";
import scheduling from "../scheduling/words";
import { AddressTabs } from "../shared/AddressTabs";
import { EditButton } from "../shared/buttons";
import { useCatalogue } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Page, Panel, TextLink } from "../shared/layout";
import { Picker } from "../shared/Picker";
import { benches, pumpModels } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { AgentTab, LiveButton } from "../telemetry/setup/AgentTab";
import agentSetup from "../telemetry/setup/words";
import { BenchCalibration } from "./BenchCalibration";
import { Capability } from "./Capability";
import { Passport } from "./Passport";
import words from "./words";

function CapabilityCheck({ id }: { id: number }) {
  const t = useWords(words);
  const c = useWords(common);
  const [address, setAddress] = useSearchParams();
  const modelId = Number(address.get("model")) || null;
  return (
    <>
      <Picker
        maw={420}
        source={pumpModels()}
        label={c("model")}
        value={modelId}
        onChange={(model) =>
          setAddress({ tab: "capability", ...(model && { model: String(model) }) }, { replace: true })
        }
      />
      {modelId ? (
        <Capability benchId={id} modelId={modelId} />
      ) : (
        <Panel flush>
          <Empty title={t("capability.choose")} hint={t("capability.choose.hint")} />
        </Panel>
      )}
    </>
  );
}

function Assignments({ id }: { id: number }) {
  const t = useWords(words);
  const g = useWords(calibration);
  const c = useWords(common);
  const dates = useDates();
  const channels = useCatalogue().data?.channels ?? [];
  const query = useQuery({
    queryKey: ["assignments", id],
    queryFn: () => call(api.GET("/api/v1/benches/{id}/assignments", { params: { path: { id } } })),
  });
  const rows = channels.flatMap(({ name, label }) =>
    (query.data ?? [])
      .filter(({ channel }) => channel === name)
      .map((one, index) => ({ ...one, label, id: `${name} ${index}` })),
  );
  return (
    <Panel flush title={t("assignments")} hint={t("assignments.hint")}>
      <Loaded query={query}>
        {({ length }) =>
          length === 0 ? (
            <Empty compact title={t("channels.none")} hint={t("channels.none.hint")} />
          ) : (
            <DataTable
              exported
              items={rows}
              columns={[
                { label: t("channel"), render: ({ label }) => label },
                {
                  label: c("instrument"),
                  render: ({ instrument }) => (
                    <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>
                  ),
                },
                { label: g("since"), nowrap: true, render: ({ since }) => dates.dateTime(since) },
                { label: g("until"), nowrap: true, render: ({ until }) => dates.dateTime(until) || g("until.now") },
              ]}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}

export default function BenchPage() {
  const p = useWords(planning);
  const t = useWords(words);
  const a = useWords(agentSetup);
  const s = useWords(scheduling);
  const catalogue = useCatalogue();
  return (
    <Loaded query={useItem(benches())}>
      {(bench) => (
        <Page
          title={bench.name}
          subtitle={bench.location}
          badges={<BenchCalibration named bench={bench} />}
          crumbs={[{ label: t("benches"), to: "/benches" }]}
          actions={
            <>
              <EditButton roles={KEEPERS} to={`/benches/${bench.id}/edit`} />
              <LiveButton id={bench.id} />
            </>
          }
        >
          {bench.description && (
            <Text maw={900} style={{ whiteSpace: "pre-line" }}>
              {bench.description}
            </Text>
          )}
          <AddressTabs
            tabs={[
              {
                name: "passport",
                label: t("passport"),
                content: <Loaded query={catalogue}>{(loaded) => <Passport bench={bench} catalogue={loaded} />}</Loaded>,
              },
              { name: "capability", label: t("capability"), content: <CapabilityCheck id={bench.id} /> },
              { name: "bookings", label: s("bookings"), content: <BenchBookings bench={bench} /> },
              { name: "agent", label: a("tab"), content: <AgentTab id={bench.id} /> },
              { name: "assignments", label: t("assignments"), content: <Assignments id={bench.id} /> },
              { name: "journal", label: p("journal"), content: <Journal benchId={bench.id} /> },
              { name: "history", label: t("history"), content: <History type="benches" id={bench.id} /> },
            ]}
          />
        </Page>
      )}
    </Loaded>
  );
}
