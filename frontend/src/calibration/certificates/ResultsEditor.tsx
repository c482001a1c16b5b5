import { Button, FileButton, NativeSelect, SegmentedControl, Stack } from "@mantine/core";
import { IconFileSpreadsheet } from "@tabler/icons-react";
import { useState } from "react";

import { useWords } from "../../i18n";
import { Panel } from "../../shared/layout";
import { QuantityInput } from "../../shared/QuantityInput";
import common from "../../shared/words";
import { type Instrument, useInstrumentText } from "../display";
import general from "../words";
import { type Row, type Stage, STAGES } from "./points";
import { PointsGrid } from "./PointsGrid";
import { type Table, TableDialog } from "./TableDialog";
import type { CertificateForm } from "./useCertificateForm";
import words from "./words";

const CORRECTIONS = ["interpolation", "polynomial", "none"] as const;

interface Props {
  instrument: Instrument;
  form: CertificateForm;
  judge: (row: Row) => boolean | null | undefined;
}

function StageEditor({ instrument, form, judge, stage }: Props & { stage: Stage }) {
  const t = useWords(words);
  const text = useInstrumentText();
  const [table, setTable] = useState<Table | null>(null);
  const { unit } = form.values;
  return (
    <Panel
      title={t(stage)}
      hint={t(`${stage}.hint`)}
      actions={
        // A new key empties the chooser, so that the same file can be chosen again.
        <FileButton
          key={String(table === null)}
          onChange={(file) => setTable(file && { file })}
          inputProps={{ "aria-label": t("table.read") }}
        >
          {(props) => (
            <Button {...props} size="xs" variant="default" leftSection={<IconFileSpreadsheet size={14} />}>
              {t("table.read")}
            </Button>
          )}
        </FileButton>
      }
    >
      <PointsGrid
        stage={stage}
        rows={form.values[stage]}
        unit={text.unit(instrument, unit)}
        judge={judge}
        error={form.errors[stage]}
        onChange={(rows) => form.setFieldValue(stage, rows)}
        onTable={(pasted, columns) => setTable({ file: new File([pasted], t("table.pasted")), columns })}
      />
      {table && (
        <TableDialog
          instrument={instrument}
          stage={stage}
          table={table}
          unit={unit}
          unitFixed={STAGES.some((other) => other !== stage && form.values[other].length > 0)}
          onClose={() => setTable(null)}
          onTake={(rows, found) => {
            form.setValues({ [stage]: rows, unit: found });
            setTable(null);
          }}
        />
      )}
    </Panel>
  );
}

/** What the certificate states: points, or one uncertainty for the whole range. */
export function ResultsEditor(props: Props) {
  const { instrument, form } = props;
  const t = useWords(words);
  const g = useWords(general);
  const c = useWords(common);
  const text = useInstrumentText();
  const { given, correction } = form.values;
  return (
    <>
      <Panel title={t("results")}>
        <Stack gap="sm">
          <SegmentedControl
            style={{ alignSelf: "start" }}
            aria-label={t("results")}
            data={(["points", "single"] as const).map((value) => ({ value, label: t(`given.${value}`) }))}
            value={given}
            onChange={(value) => form.setFieldValue("given", value)}
          />
          <div className="fields">
            {given === "single" ? (
              <QuantityInput
                label={g("uncertainty")}
                description={t("uncertainty.hint")}
                units={text.sizeUnits(instrument.dimension)}
                {...form.field("uncertainty")}
                required
              />
            ) : (
              <>
                <NativeSelect
                  label={c("unit")}
                  description={t("unit.hint")}
                  data={text.units(instrument)}
                  {...form.field("unit")}
                />
                <NativeSelect
                  label={t("correction")}
                  description={t(`correction.${correction}.hint`)}
                  data={CORRECTIONS.map((value) => ({ value, label: t(`correction.${value}`) }))}
                  {...form.field("correction")}
                />
                {correction === "polynomial" && (
                  <NativeSelect label={t("degree")} data={["1", "2", "3", "4", "5"]} {...form.field("degree")} />
                )}
              </>
            )}
          </div>
        </Stack>
      </Panel>
      {given === "points" && STAGES.map((stage) => <StageEditor key={stage} stage={stage} {...props} />)}
    </>
  );
}
