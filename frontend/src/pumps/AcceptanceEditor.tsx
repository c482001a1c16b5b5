import { Button, Group, Input, Menu, Stack, Text, Title } from "@mantine/core";
import { IconDeviceFloppy, IconPlus, IconTrash } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { type ProcedureView, useCatalogue } from "../shared/catalogue";
import { FieldSection } from "../shared/fields";
import { Picker } from "../shared/Picker";
import { toleranceSets } from "../shared/sources";
import common from "../shared/words";
import {
  type Acceptance,
  applyTolerances,
  axesOf,
  type Band,
  bandResults,
  emptyBand,
  LIMITS,
  limitsOf,
} from "./acceptance";
import words from "./acceptance-words";
import { BandPreview } from "./BandPreview";
import { CurveGrid } from "./CurveGrid";
import { RuleChoice, SIDES, ToleranceInput } from "./Tolerances";
import { ToleranceSetDialog } from "./ToleranceSetDialog";

interface EditorProps<Value> {
  procedure: ProcedureView;
  value: Value;
  onChange: (value: Value) => void;
  /** Where `value` stands in the request, and so how the paths in `errors` begin. */
  path: string;
  errors: Record<string, ReactNode>;
}

function BandEditor({
  procedure,
  value: band,
  onChange,
  path,
  errors,
  onRemove,
}: EditorProps<Band> & { onRemove: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const axes = axesOf(procedure, band);
  const title = axes?.y.label ?? band.quantity;
  return (
    <div className="band" role="group" aria-label={title} data-path={path}>
      <Group justify="space-between" wrap="nowrap" className="wide">
        <Title order={3}>
          {title}{" "}
          <Text span c="dimmed">
            · {t(band.curve.length === 1 ? "guaranteePoint" : "band")}
          </Text>
        </Title>
        <Button
          variant="subtle"
          color="gray"
          size="compact-sm"
          flex="none"
          leftSection={<IconTrash size={15} />}
          onClick={onRemove}
        >
          {c("remove")}
        </Button>
      </Group>
      <Stack gap="sm">
        <Group grow align="start" gap="xs">
          {SIDES.map((side) => (
            <ToleranceInput
              key={side}
              side={side}
              data-path={`${path}.${side}`}
              error={errors[`${path}.${side}`]}
              value={band[side]}
              onChange={(share) => onChange({ ...band, [side]: share })}
            />
          ))}
        </Group>
        {errors[path] && <Input.Error>{errors[path]}</Input.Error>}
        {axes && (
          <CurveGrid
            axes={axes}
            band={band}
            path={`${path}.curve`}
            error={errors[`${path}.curve`]}
            onChange={(changes) => onChange({ ...band, ...changes })}
          />
        )}
      </Stack>
      <BandPreview procedure={procedure.id} band={band} />
    </div>
  );
}

function Bands({ procedure, value, onChange, path, errors }: EditorProps<Acceptance>) {
  const t = useWords(words);
  const results = bandResults(useCatalogue().data);
  const [notice, setNotice] = useState("");
  const bands = value.bands ?? [];
  const setBands = (next: Band[]) => onChange({ ...value, bands: next });
  const tolerances = [
    ...new Map(
      bands
        .filter((band) => band.minus || band.plus)
        .map(({ quantity, minus, plus }) => [quantity, { quantity, minus, plus }]),
    ).values(),
  ];

  function apply(set: Schemas["ToleranceSetOut"]) {
    const { acceptance, skipped } = applyTolerances(value, set, procedure);
    const names = results
      .filter((result) => skipped.includes(result.value))
      .map(({ label }) => label)
      .join("; ");
    onChange(acceptance);
    setNotice(t(names ? "set.appliedInPart" : "set.applied", { name: set.name, skipped: names }));
  }

  return (
    <>
      {bands.map((band, index) => (
        <BandEditor
          key={`${index} ${band.quantity}`}
          procedure={procedure}
          path={`${path}.bands.${index}`}
          errors={errors}
          value={band}
          onChange={(next) => setBands(bands.with(index, next))}
          onRemove={() => setBands(bands.toSpliced(index, 1))}
        />
      ))}
      <Group gap="xs">
        <Menu position="bottom-start">
          <Menu.Target>
            <Button variant="light" leftSection={<IconPlus size={16} />}>
              {t("band.add")}
            </Button>
          </Menu.Target>
          <Menu.Dropdown mah="45vh" style={{ overflowY: "auto" }}>
            {procedure.band_quantities.map((axes) => (
              <Menu.Item key={axes.y.name} onClick={() => setBands([...bands, emptyBand(axes)])}>
                {axes.y.label}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
        <Picker
          w={250}
          source={toleranceSets()}
          aria-label={t("set.apply")}
          placeholder={t("set.apply")}
          value={null}
          onChange={(_, set) => set && apply(set)}
        />
        {tolerances.length > 0 && (
          <OfferButton
            roles={["manager"]}
            variant="subtle"
            leftSection={<IconDeviceFloppy size={16} />}
            label={t("set.saveAs")}
            dialog={(close) => <ToleranceSetDialog draft={{ rule: value.rule, tolerances }} onClose={close} />}
          />
        )}
      </Group>
      {notice && (
        <Text size="xs" c="dimmed" role="status">
          {notice}
        </Text>
      )}
    </>
  );
}

/** What one procedure's results are judged against: the decision rule, agreed limits, and bands. */
export function AcceptanceEditor(props: EditorProps<Acceptance>) {
  const { procedure, value, onChange, path, errors } = props;
  const limits = limitsOf(procedure);
  return (
    <Stack gap="md">
      <RuleChoice value={value.rule} usual={procedure.default_rule} onChange={(rule) => onChange({ ...value, rule })} />
      {limits.length > 0 && (
        <FieldSection
          fields={limits}
          strip={LIMITS}
          path={`${path}.limits`}
          errors={errors}
          value={value.limits}
          onChange={(next) => onChange({ ...value, limits: next })}
        />
      )}
      {procedure.band_quantities.length > 0 && <Bands {...props} />}
    </Stack>
  );
}
