import { Button, Input, Select, Textarea, TextInput } from "@mantine/core";
import { IconTrash } from "@tabler/icons-react";
import { useNavigate } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { type Catalogue, type FieldView, settingsOf, useProcedureName } from "../shared/catalogue";
import { FoldedSection } from "../shared/fields";
import { Form } from "../shared/Form";
import { FormPageLoader } from "../shared/FormPageLoader";
import { Page, Panel } from "../shared/layout";
import { pumpModels } from "../shared/sources";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import { type Acceptance, limitsOf, suits } from "./acceptance";
import { AcceptanceEditor } from "./AcceptanceEditor";
import words from "./words";

const NOT_RATINGS = ["pump.model", "pump.serial"];
const ALWAYS_SHOWN = ["pump.kind", "pump.rated_flow", "pump.rated_speed", "pump.rated_power"];
/** Sizes and a steam drive concern few pumps, so they stay folded away unless a procedure needs them. */
const NAMEPLATE = /^pump\.rated_(?!drive_)/;

function ModelForm({ model, catalogue }: { model?: Schemas["PumpModelOut"]; catalogue: Catalogue }) {
  const t = useWords(words);
  const c = useWords(common);
  const navigate = useNavigate();
  const procedureName = useProcedureName();
  const leave = (to?: { id: number }) =>
    void navigate(to ? `/pump-models/${to.id}` : "/pump-models", { replace: true });
  const form = useItemForm({
    item: model,
    source: pumpModels(),
    values: (item) => ({
      name: item?.name ?? "",
      maker: item?.maker ?? "",
      notes: item?.notes ?? "",
      ratings: item?.ratings ?? {},
      acceptance: (item?.acceptance ?? {}) as Record<string, Acceptance>,
    }),
    required: ["name"],
    create: (body) => call(api.POST("/api/v1/pump-models", { body })),
    update: (params, body) => call(api.PUT("/api/v1/pump-models/{id}", { params, body })),
    onSaved: leave,
  });
  const { acceptance, ratings } = form.values;
  const suited = catalogue.procedures.filter((procedure) => suits(procedure, ratings.kind));
  const used = ratings.kind ? suited.flatMap(({ settings }) => settings) : [];
  const isUsual = ({ name }: FieldView) =>
    ALWAYS_SHOWN.includes(name) ||
    used.some((setting) => setting.name === name && (setting.required || NAMEPLATE.test(name)));
  const chosen = Object.entries(acceptance).flatMap(([id, value]) =>
    catalogue.procedures.filter((one) => one.id === id).map((procedure) => ({ procedure, value })),
  );
  const addable = suited
    .filter(({ id }) => !(id in acceptance))
    .toSorted((a, b) => Number(hasCriteria(b)) - Number(hasCriteria(a)));

  return (
    <Page
      title={model?.name ?? t("model.new")}
      crumbs={[{ label: t("models"), to: "/pump-models" }]}
      subtitle={model && t("model.edit.hint")}
    >
      <Form page form={form} onCancel={() => leave(model)}>
        <Panel title={c("details")}>
          <div className="fields roomy">
            <TextInput label={c("name")} autoFocus={!model} {...form.field("name")} />
            <TextInput label={c("maker")} {...form.field("maker")} />
            <Textarea className="wide" label={c("notes")} autosize {...form.field("notes")} />
          </div>
        </Panel>
        <Panel title={t("ratings")} hint={t("ratings.hint")}>
          <FoldedSection
            fields={settingsOf(catalogue, "pump").filter(({ name }) => !NOT_RATINGS.includes(name))}
            usual={isUsual}
            strip="pump."
            {...form.section("ratings")}
          />
        </Panel>
        {chosen.map(({ procedure, value }) => {
          const { [procedure.id]: removed, ...others } = acceptance;
          const path = `acceptance.${procedure.id}`;
          return (
            <Panel
              key={procedure.id}
              title={t("acceptance.of", { procedure: procedureName(procedure.id) })}
              actions={
                <Button
                  variant="subtle"
                  color="gray"
                  size="compact-sm"
                  leftSection={<IconTrash size={15} />}
                  onClick={() => form.setFieldValue("acceptance", others)}
                >
                  {c("remove")}
                </Button>
              }
            >
              <div data-path={path}>
                {form.errors[path] && <Input.Error mb="xs">{form.errors[path]}</Input.Error>}
                <AcceptanceEditor
                  procedure={procedure}
                  path={path}
                  errors={form.errors}
                  value={value}
                  onChange={(next) => form.setFieldValue("acceptance", { ...acceptance, [procedure.id]: next })}
                />
              </div>
            </Panel>
          );
        })}
        {addable.length > 0 && (
          <Panel title={t(chosen.length ? "acceptance.more" : "acceptance")} hint={t("acceptance.hint")}>
            <Select
              key={chosen.length}
              maw={560}
              searchable
              aria-label={t("acceptance.add")}
              placeholder={t("acceptance.add")}
              value={null}
              data={addable.map(({ id }) => ({ value: id, label: procedureName(id) }))}
              onChange={(id) => id && form.setFieldValue("acceptance", { ...acceptance, [id]: {} })}
            />
          </Panel>
        )}
      </Form>
    </Page>
  );
}

function hasCriteria(procedure: Schemas["ProcedureView"]): boolean {
  return procedure.band_quantities.length > 0 || limitsOf(procedure).length > 0;
}

export default function ModelFormPage() {
  return (
    <FormPageLoader source={pumpModels()}>
      {(catalogue, model) => <ModelForm key={model?.id} model={model} catalogue={catalogue} />}
    </FormPageLoader>
  );
}
