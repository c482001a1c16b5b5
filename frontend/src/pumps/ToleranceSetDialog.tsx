import { Button, CloseButton, Group, Input, Select, TextInput } from "@mantine/core";
import { IconPlus } from "@tabler/icons-react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useCatalogue } from "../shared/catalogue";
import { FormModal } from "../shared/Form";
import { toleranceSets } from "../shared/sources";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import { bandResults, RULES } from "./acceptance";
import words from "./acceptance-words";
import { SIDES, ToleranceInput } from "./Tolerances";

interface Props {
  set?: Schemas["ToleranceSetOut"];
  /** What a new set starts from. */
  draft?: Omit<Schemas["ToleranceSetIn"], "name">;
  onClose: () => void;
}

export function ToleranceSetDialog({ set, draft, onClose }: Props) {
  const t = useWords(words);
  const c = useWords(common);
  const results = bandResults(useCatalogue().data);
  const form = useItemForm({
    item: set,
    source: toleranceSets(),
    values: (item) => ({
      name: item?.name ?? "",
      rule: (item ?? draft)?.rule ?? null,
      tolerances: (item ?? draft)?.tolerances ?? [{ quantity: "" }],
    }),
    required: ["name"],
    create: (body) => call(api.POST("/api/v1/tolerance-sets", { body })),
    update: (params, body) => call(api.PUT("/api/v1/tolerance-sets/{id}", { params, body })),
    done: t("set.saved"),
    onSaved: onClose,
  });
  const { tolerances } = form.values;
  const taken = tolerances.map(({ quantity }) => quantity);

  return (
    <FormModal form={form} title={t(set ? "set.edit" : "set.new")} size="xl" onClose={onClose}>
      <div className="fields roomy">
        <TextInput label={c("name")} data-autofocus {...form.field("name")} />
        <Select
          label={c("rule")}
          placeholder={t("set.anyRule")}
          clearable
          data={RULES.map((rule) => ({ value: rule, label: c(`rule.${rule}`) }))}
          {...form.field("rule")}
        />
      </div>
      {tolerances.map(({ quantity }, index) => (
        <Group key={index} gap="xs" align="start" wrap="nowrap">
          <Select
            flex={2}
            label={t("set.result")}
            searchable
            allowDeselect={false}
            data={results.filter(({ value }) => value === quantity || !taken.includes(value))}
            {...form.field(`tolerances.${index}.quantity`)}
            value={quantity || null}
          />
          {SIDES.map((side) => {
            const path = `tolerances.${index}.${side}`;
            return (
              <div key={side} style={{ flex: 1 }}>
                <ToleranceInput
                  side={side}
                  data-path={path}
                  error={form.errors[path]}
                  value={tolerances[index]?.[side]}
                  onChange={form.field(path).onChange}
                />
              </div>
            );
          })}
          <CloseButton
            mt={28}
            aria-label={c("remove")}
            disabled={tolerances.length === 1}
            onClick={() => form.removeListItem("tolerances", index)}
          />
        </Group>
      ))}
      <div>
        <Button
          variant="subtle"
          size="compact-sm"
          leftSection={<IconPlus size={15} />}
          onClick={() => form.insertListItem("tolerances", { quantity: "" })}
        >
          {t("set.addResult")}
        </Button>
      </div>
      <Input.Description>{t("sets.hint")}</Input.Description>
    </FormModal>
  );
}
