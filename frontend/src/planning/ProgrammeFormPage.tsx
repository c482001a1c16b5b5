import {
  ActionIcon,
  Box,
  Checkbox,
  Group,
  SegmentedControl,
  Select,
  Stack,
  Table,
  Text,
  Textarea,
  TextInput,
} from "@mantine/core";
import { IconArrowDown, IconArrowUp } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate, useSearchParams } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import type { Catalogue } from "../shared/catalogue";
import { Form } from "../shared/Form";
import { FormPageLoader } from "../shared/FormPageLoader";
import { Page, Panel } from "../shared/layout";
import { DecimalInput } from "../shared/QuantityInput";
import { Loaded } from "../shared/states";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { BenchTime, RuleSelect } from "./parts";
import words from "./programme-words";
import { programmes, useProgramme } from "./sources";
import planning from "./words";

type Programme = Schemas["ProgrammeOut"];
type Start = Schemas["TemplateOut"] & Partial<Pick<Programme, "rule">>;

function Editor({ catalogue, start, stored }: { catalogue: Catalogue; start: Start; stored?: Programme }) {
  const t = useWords(words);
  const p = useWords(planning);
  const c = useWords(common);
  const navigate = useNavigate();
  const form = useItemForm({
    item: stored,
    source: programmes(),
    values: (item) => {
      const { name, aim, method, basis, rule = null, items } = item ?? start;
      const kept = items.map(({ procedure, need, needs_limits, hours }) => ({ procedure, need, needs_limits, hours }));
      return { name, aim, method, basis, rule, items: kept };
    },
    required: ["name"],
    create: (values) => call(api.POST("/api/v1/programmes", { body: { ...values, template: start.template } })),
    update: (params, body) => call(api.PUT("/api/v1/programmes/{id}", { params, body })),
    onSaved: ({ id }) => void navigate(`/programmes/${id}`),
  });
  const { items } = form.values;
  const needs = (["required", "by_agreement", "omitted"] as const).map((value) => ({
    value,
    label: t(`need.${value}`),
  }));
  const others = catalogue.procedures.filter(({ id }) => !items.some(({ procedure }) => procedure === id));
  return (
    <Form page form={form} onCancel={() => void navigate(stored ? `/programmes/${stored.id}` : "/programmes")}>
      <Panel>
        <Stack gap="sm">
          <Group grow align="flex-start">
            <TextInput label={c("name")} disabled={stored && stored.edition > 1} {...form.field("name")} />
            <RuleSelect placeholder={t("rule.usual")} {...form.field("rule")} />
          </Group>
          {(["aim", "method", "basis"] as const).map((name) => (
            <Textarea key={name} label={t(name)} autosize {...form.field(name)} />
          ))}
        </Stack>
      </Panel>
      <Panel
        flush
        title={p("tests")}
        hint={`${start.source ? t("source", { source: start.source }) : t("source.ours")} ${t("limits.hint")}`}
      >
        <div className="scroll-x">
          <Table>
            <Table.Thead>
              <Table.Tr>
                {[c("procedure"), t("need"), t("limits"), p("time"), t("hours"), ""].map((label) => (
                  <Table.Th key={label}>{label}</Table.Th>
                ))}
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {items.map(({ procedure, need, hours }, index) => {
                const title = catalogue.procedures.find(({ id }) => id === procedure)?.title ?? "";
                const known = start.items.find((item) => item.procedure === procedure);
                const path = `items.${index}`;
                return (
                  <Table.Tr key={procedure}>
                    <Table.Td data-path={`${path}.procedure`}>
                      {title}
                      {known?.by_table && known.by_table !== need && (
                        <Minor>{t("byTable", { need: t(`need.${known.by_table}`) })}</Minor>
                      )}
                      <Text size="xs" c="red">
                        {form.errors[`${path}.procedure`]}
                      </Text>
                    </Table.Td>
                    <Table.Td>
                      <SegmentedControl
                        size="xs"
                        aria-label={`${t("need")}: ${title}`}
                        data={needs}
                        color={need === "omitted" ? undefined : "petrol"}
                        value={need}
                        onChange={form.getInputProps(`${path}.need`).onChange}
                      />
                    </Table.Td>
                    <Table.Td>
                      <Checkbox
                        aria-label={`${t("limits")}: ${title}`}
                        disabled={need === "omitted"}
                        {...form.getInputProps(`${path}.needs_limits`, { type: "checkbox" })}
                      />
                    </Table.Td>
                    <Table.Td c="dimmed">{known?.hours === hours && <BenchTime {...known} />}</Table.Td>
                    <Table.Td>
                      <DecimalInput
                        size="xs"
                        w={90}
                        aria-label={`${t("hours")}: ${title}`}
                        disabled={need === "omitted"}
                        {...form.field(`${path}.hours`)}
                      />
                    </Table.Td>
                    <Table.Td className="nowrap">
                      {(
                        [
                          ["up", IconArrowUp, index - 1],
                          ["down", IconArrowDown, index + 1],
                        ] as const
                      ).map(([way, Arrow, to]) => (
                        <ActionIcon
                          key={way}
                          variant="subtle"
                          color="gray"
                          aria-label={`${t(way)}: ${title}`}
                          disabled={!items[to]}
                          onClick={() => form.reorderListItem("items", { from: index, to })}
                        >
                          <Arrow size={16} />
                        </ActionIcon>
                      ))}
                    </Table.Td>
                  </Table.Tr>
                );
              })}
            </Table.Tbody>
          </Table>
        </div>
        <Box p="sm">
          <Select
            searchable
            maw={420}
            aria-label={t("item.add")}
            placeholder={t("item.add")}
            data={others.map(({ id, title, standard }) => ({ value: id, label: `${title} · ${standard}` }))}
            value={null}
            onChange={(procedure) =>
              procedure &&
              form.insertListItem("items", { procedure, need: "required", needs_limits: true, hours: null })
            }
          />
        </Box>
      </Panel>
    </Form>
  );
}

function FromTemplate({ catalogue }: { catalogue: Catalogue }) {
  const t = useWords(words);
  const [chosen, setChosen] = useState<string | null>(null);
  const query = useQuery({ queryKey: ["templates"], queryFn: () => call(api.GET("/api/v1/programme-templates")) });
  return (
    <Loaded query={query}>
      {(templates) => {
        const start = templates.find(({ template }) => template === chosen);
        return (
          <>
            <Select
              searchable
              maw={520}
              maxDropdownHeight={520}
              allowDeselect={false}
              label={t("inspection")}
              description={t("inspection.hint")}
              data={templates.map((one) => ({ value: one.template, label: one.name }))}
              value={chosen}
              onChange={setChosen}
            />
            {start && <Editor key={chosen} catalogue={catalogue} start={start} />}
          </>
        );
      }}
    </Loaded>
  );
}

export default function ProgrammeFormPage() {
  const t = useWords(words);
  const copyId = Number(useSearchParams()[0].get("copy"));
  const original = useProgramme(copyId);
  return (
    <FormPageLoader source={programmes()}>
      {(catalogue, stored) => (
        <Page
          title={t(stored ? "edit" : "new")}
          subtitle={stored?.label}
          crumbs={[{ label: t("programmes"), to: "/programmes" }]}
        >
          {stored ? (
            <Editor catalogue={catalogue} start={stored} stored={stored} />
          ) : copyId ? (
            <Loaded query={original}>{(one) => <Editor catalogue={catalogue} start={{ ...one, name: "" }} />}</Loaded>
          ) : (
            <FromTemplate catalogue={catalogue} />
          )}
        </Page>
      )}
    </FormPageLoader>
  );
}
