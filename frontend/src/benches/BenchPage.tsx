import { SimpleGrid, Text } from "@mantine/core";

import type { Schemas } from "../api/client";
import { History } from "../audit/History";
import { useInstrumentColumns } from "../calibration/display";
import { useWords } from "../i18n";
import { EditButton } from "../shared/buttons";
import { type Catalogue, settingsOf, useCatalogue } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { FieldFacts } from "../shared/fields";
import { Page, Panel, TextLink } from "../shared/layout";
import { benches } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { BenchCalibration } from "./BenchCalibration";
import words from "./words";

function Equipment({ bench, catalogue }: { bench: Schemas["BenchOut"]; catalogue: Catalogue }) {
  const t = useWords(words);
  const c = useWords(common);
  const { range, uncertainty, validUntil, calibration } = useInstrumentColumns();
  const served = catalogue.channels.flatMap((channel) =>
    bench.instruments
      .filter(({ id }) => id === bench.channels[channel.name])
      .map((instrument) => ({ id: channel.name, channel, instrument })),
  );
  type Row = (typeof served)[number];
  return (
    <>
      <Panel flush title={t("channels")}>
        {served.length === 0 ? (
          <Empty compact title={t("channels.none")} hint={t("channels.none.hint")} />
        ) : (
          <DataTable
            items={served}
            columns={[
              { label: t("channel"), render: ({ channel }) => channel.label },
              {
                label: c("instrument"),
                render: ({ instrument }) => (
                  <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>
                ),
              },
              ...[range, uncertainty, validUntil, calibration].map((column) => ({
                ...column,
                render: (row: Row) => column.render(row.instrument),
              })),
            ]}
          />
        )}
      </Panel>
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        {(["rig", "liquid"] as const).map((section) => (
          <Panel key={section} title={t(section)}>
            {Object.keys(bench[section]).length === 0 && <Text c="dimmed">{t("section.none")}</Text>}
            <FieldFacts fields={settingsOf(catalogue, section)} value={bench} />
          </Panel>
        ))}
      </SimpleGrid>
    </>
  );
}

export default function BenchPage() {
  const t = useWords(words);
  const catalogue = useCatalogue();
  return (
    <Loaded query={useItem(benches())}>
      {(bench) => (
        <Page
          title={bench.name}
          subtitle={bench.location}
          badges={<BenchCalibration named bench={bench} />}
          crumbs={[{ label: t("benches"), to: "/benches" }]}
          actions={<EditButton roles={["manager", "engineer"]} to={`/benches/${bench.id}/edit`} />}
        >
          {bench.description && (
            <Text maw={900} style={{ whiteSpace: "pre-line" }}>
              {bench.description}
            </Text>
          )}
          <Loaded query={catalogue}>{(loaded) => <Equipment bench={bench} catalogue={loaded} />}</Loaded>
          <History type="benches" id={bench.id} />
        </Page>
      )}
    </Loaded>
  );
}
