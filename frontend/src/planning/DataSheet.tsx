import { Fieldset, Stack, Text, Title } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { FieldFacts, FieldSection } from "../shared/fields";
import { FormModal } from "../shared/Form";
import { Panel } from "../shared/layout";
import { getAt } from "../shared/paths";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { at } from "./sources";
import words from "./words";

type Sheet = Schemas["DataSheetOut"];

const load = (id: number) => call(api.GET("/api/v1/pump-models/{id}/data-sheet", at(id)));
const valuesOf = ({ version, pump, sheet }: Sheet) => ({ version, pump, sheet });

function SheetDialog({ modelId, stored, onClose }: { modelId: number; stored: Sheet; onClose: () => void }) {
  const c = useWords(common);
  const form = useServerForm({
    initial: valuesOf(stored),
    save: (body) => call(api.PUT("/api/v1/pump-models/{id}/data-sheet", { ...at(modelId), body })),
    reload: async () => valuesOf(await load(modelId)),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} size="70rem" title={stored.title ?? ""} onClose={onClose}>
      {stored.sections.map(({ title, fields }) => (
        <Fieldset key={title} legend={title}>
          <FieldSection
            fields={fields}
            value={form.values}
            errors={form.errors}
            onChange={({ pump = {}, sheet = {} }) => form.setValues({ pump, sheet } as Pick<Sheet, "pump" | "sheet">)}
          />
        </Fieldset>
      ))}
    </FormModal>
  );
}

/** The data that a model's standard asks for. Nothing, for a kind of pump that has no such sheet. */
export function DataSheet({ modelId }: { modelId: number }) {
  const t = useWords(words);
  const { data } = useQuery({ queryKey: ["data-sheet", modelId], queryFn: () => load(modelId) });
  if (!data?.title) return null;
  const filled = data.sections.filter(({ fields }) => fields.some(({ name }) => getAt(data, name) != null));
  return (
    <Panel
      title={data.title}
      hint={data.missing.length > 0 && t("sheet.missing", { names: data.missing.join(", ") })}
      actions={
        <OfferButton
          roles={["manager"]}
          size="xs"
          variant="default"
          label={t("sheet.edit")}
          dialog={(close) => <SheetDialog modelId={modelId} stored={data} onClose={close} />}
        />
      }
    >
      <Stack gap="md">
        {filled.length === 0 && <Text c="dimmed">{t("sheet.empty")}</Text>}
        {filled.map(({ title, fields }) => (
          <div key={title}>
            <Title order={3} fz="sm" mb={6}>
              {title}
            </Title>
            <FieldFacts fields={fields} value={data} />
          </div>
        ))}
      </Stack>
    </Panel>
  );
}
