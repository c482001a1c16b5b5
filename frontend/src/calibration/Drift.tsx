import { NativeSelect, SimpleGrid, Textarea, TextInput } from "@mantine/core";

import { api, call } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Panel, TextLink } from "../shared/layout";
import { Picker } from "../shared/Picker";
import { Plot } from "../shared/Plot";
import { DecimalInput, QuantityInput } from "../shared/QuantityInput";
import { instruments } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { errorOf, showFigure } from "./certificates/points";
import { type Instrument, KEEPERS, ToleranceBadge, useInstrumentText } from "./display";
import { useDrift } from "./queries";
import words from "./words";

function CheckDialog({ instrument, onClose }: { instrument: Instrument; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const today = useDates().today();
  const text = useInstrumentText();
  const own = text.tolerance(instrument);
  const form = useServerForm({
    initial: {
      checked_on: today,
      reference: null as number | null,
      indicated: null as number | null,
      unit: text.usualUnit(instrument),
      tolerance: "",
      against_id: null as number | null,
      notes: "",
    },
    required: ["checked_on", "reference", "indicated", ...(own ? [] : ["tolerance"])],
    save: ({ reference, indicated, ...rest }) =>
      call(
        api.POST("/api/v1/instruments/{id}/checks", {
          params: { path: { id: instrument.id } },
          body: { ...rest, reference: reference ?? 0, indicated: indicated ?? 0 },
        }),
      ),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} title={`${t("check")}: ${instrument.tag}`} onClose={onClose}>
      <div className="fields">
        <DecimalInput label={t("reference")} data-autofocus {...form.field("reference")} />
        <DecimalInput label={t("indicated")} {...form.field("indicated")} />
        <NativeSelect label={c("unit")} data={text.units(instrument)} {...form.field("unit")} />
        <QuantityInput
          label={t("tolerance")}
          description={own && t("check.tolerance.hint", { tolerance: own })}
          units={text.sizeUnits(instrument.dimension)}
          {...form.field("tolerance")}
        />
        <TextInput label={t("check.on")} type="date" max={today} {...form.field("checked_on")} />
        <Picker source={instruments()} label={t("check.against")} {...form.field("against_id")} />
        <Textarea className="wide" label={c("notes")} autosize minRows={2} {...form.field("notes")} />
      </div>
    </FormModal>
  );
}

/** The charts of an instrument's errors, and its intermediate checks. */
export function Drift({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const language = useLanguage();
  const dates = useDates();
  const text = useInstrumentText();
  const value = (number: number, unit: string, signed = false) =>
    `${showFigure(number, language, { signed })}\u00a0${text.unit(instrument, unit)}`;
  return (
    <Loaded query={useDrift(instrument.id)}>
      {({ figures, checks }) => (
        <>
          {figures.length === 0 ? (
            <Panel flush>
              <Empty compact title={t("drift.none")} hint={t("drift.none.hint")} />
            </Panel>
          ) : (
            <SimpleGrid cols={{ base: 1, md: figures.length }}>
              {figures.map((figure) => (
                <Panel key={figure.id} title={figure.title}>
                  <Plot figure={figure} label={figure.title} />
                </Panel>
              ))}
            </SimpleGrid>
          )}
          <Panel
            flush
            title={t("checks")}
            hint={t("checks.hint")}
            actions={
              <AddButton
                minor
                roles={KEEPERS}
                label={t("check.new")}
                dialog={(close) => <CheckDialog instrument={instrument} onClose={close} />}
              />
            }
          >
            {checks.length === 0 ? (
              <Empty compact title={t("checks.none")} />
            ) : (
              <DataTable
                exported
                items={checks}
                columns={[
                  {
                    label: t("check.on"),
                    nowrap: true,
                    render: (one) => (
                      <>
                        {dates.date(one.checked_on)}
                        <Minor>{one.by.label}</Minor>
                      </>
                    ),
                  },
                  { label: t("reference"), numeric: true, render: (one) => value(one.reference, one.unit) },
                  { label: t("indicated"), numeric: true, render: (one) => value(one.indicated, one.unit) },
                  { label: t("error"), numeric: true, render: (one) => value(errorOf(one), one.unit, true) },
                  { label: t("tolerance"), numeric: true, render: (one) => text.size(instrument, one.tolerance) },
                  { label: t("result"), render: (one) => <ToleranceBadge within={one.passed} /> },
                  {
                    label: t("check.against"),
                    render: ({ against, notes }) => (
                      <>
                        {against && <TextLink to={`/instruments/${against.id}`}>{against.label}</TextLink>}
                        <Minor>{notes}</Minor>
                      </>
                    ),
                  },
                ]}
              />
            )}
          </Panel>
        </>
      )}
    </Loaded>
  );
}
