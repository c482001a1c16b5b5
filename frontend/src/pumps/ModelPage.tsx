import { Text } from "@mantine/core";

import type { Schemas } from "../api/client";
import { History } from "../audit/History";
import { useWords } from "../i18n";
import { ProductionButton } from "../overview/ProductionButton";
import { DataSheet } from "../planning/DataSheet";
import { PastTestsPanel } from "../registers/panels";
import { EditButton } from "../shared/buttons";
import { type Catalogue, settingsOf, useCatalogue, useProcedureName } from "../shared/catalogue";
import { FieldFacts } from "../shared/fields";
import { Page, Panel } from "../shared/layout";
import { pumpModels } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import { AcceptanceSummary } from "./AcceptanceSummary";
import { PumpsPanel } from "./PumpsPanel";
import words from "./words";

function Specification({ model, catalogue }: { model: Schemas["PumpModelOut"]; catalogue: Catalogue }) {
  const t = useWords(words);
  const procedureName = useProcedureName();
  const agreed = catalogue.procedures.filter(({ id }) => id in model.acceptance);
  return (
    <>
      <Panel title={t("ratings")}>
        {Object.keys(model.ratings).length === 0 && <Text c="dimmed">{t("ratings.none")}</Text>}
        <FieldFacts fields={settingsOf(catalogue, "pump")} strip="pump." value={model.ratings} />
      </Panel>
      {agreed.map((procedure) => (
        <Panel key={procedure.id} title={t("acceptance.of", { procedure: procedureName(procedure.id) })}>
          <AcceptanceSummary procedure={procedure} acceptance={model.acceptance[procedure.id] ?? {}} />
        </Panel>
      ))}
      {agreed.length === 0 && (
        <Panel flush title={t("acceptance")}>
          <Empty compact title={t("acceptance.none")} hint={t("acceptance.none.hint")} />
        </Panel>
      )}
    </>
  );
}

export default function ModelPage() {
  const t = useWords(words);
  const catalogue = useCatalogue();
  return (
    <Loaded query={useItem(pumpModels())}>
      {(model) => (
        <Page
          title={model.name}
          subtitle={model.maker}
          crumbs={[{ label: t("models"), to: "/pump-models" }]}
          actions={
            <>
              <ProductionButton modelId={model.id} />
              <EditButton roles={["manager"]} to={`/pump-models/${model.id}/edit`} />
            </>
          }
        >
          {model.notes && (
            <Text maw={900} style={{ whiteSpace: "pre-line" }}>
              {model.notes}
            </Text>
          )}
          <Loaded query={catalogue}>{(loaded) => <Specification model={model} catalogue={loaded} />}</Loaded>
          <DataSheet modelId={model.id} />
          <PumpsPanel scope={{ model_id: model.id }} />
          <PastTestsPanel scope={{ model_id: model.id }} />
          <History type="pump_models" id={model.id} />
        </Page>
      )}
    </Loaded>
  );
}
