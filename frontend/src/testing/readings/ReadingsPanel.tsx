import { Button } from "@mantine/core";
import { useWindowEvent } from "@mantine/hooks";
import {
  IconActivity,
  IconAlertTriangle,
  IconCircleOff,
  IconExclamationCircle,
  IconFileImport,
  IconPencil,
  IconTrash,
} from "@tabler/icons-react";
import { type DragEvent, useId, useState } from "react";

import { useWords } from "../../i18n";
import type { FieldView } from "../../shared/catalogue";
import { Panel } from "../../shared/layout";
import { Empty } from "../../shared/states";
import { unitLabel } from "../grid/columns";
import { type GridRow, isFilled, unitOf, withEntries, withUnit } from "../grid/draft";
import { Grid } from "../grid/Grid";
import type { GridModel } from "../grid/useEditing";
import { ImportDialog, type ImportSource } from "../importing/ImportDialog";
import { type SheetState, useTest } from "../useWorkspace";
import { CellStatus, NextMarked } from "./CellStatus";
import { ReasonDialog } from "./ReasonDialog";
import { RevisionsButton } from "./Revisions";
import { SaveButtons, SaveNotices, SaveState } from "./SaveBar";
import { EditTools } from "./EditTools";
import { Toolbar } from "./Toolbar";
import { usePaste } from "./usePaste";
import { type Readings, useNotation } from "./useReadings";
import { type Remark, useRemarks } from "./useRemarks";
import { useSaving } from "./useSaving";
import { ViewMenu } from "./ViewMenu";
import words from "./words";

function rowState({ reading, mark, entries }: GridRow) {
  if (mark === "withdraw") return "withdrawn";
  if (mark === "exclude" || (reading?.excluded && !mark)) return "excluded";
  return !reading && isFilled({ entries }) ? "new" : undefined;
}

function RowSign({ row, remarks }: { row: GridRow; remarks: Remark[] }) {
  const t = useWords(words);
  const has = (state: Remark["state"]) => remarks.some((remark) => remark.state === state);
  const [sign] = (
    [
      [rowState(row) === "withdrawn", IconTrash, "red", "withdrawn"],
      [has("fault") || has("clash"), IconExclamationCircle, "red", "fault"],
      [rowState(row) === "excluded", IconCircleOff, "gray", "excluded"],
      [has("suspect"), IconAlertTriangle, "yellow", "suspect"],
      [has("corrected"), IconPencil, "petrol", "corrected"],
      [row.reading?.capture?.amended, IconActivity, "yellow", "amended"],
      [row.reading?.capture?.imported, IconFileImport, "gray", "imported"],
      [row.reading?.capture, IconActivity, "gray", "captured"],
    ] as const
  ).filter(([applies]) => applies);
  if (!sign) return null;
  const [, Picture, colour, name] = sign;
  return <Picture size={14} color={`var(--mantine-color-${colour}-6)`} role="img" title={t(`sign.${name}`)} />;
}

function Heading({ field, readings: { draft, stored, change } }: { field: FieldView; readings: Readings }) {
  const t = useWords(words);
  const { editable } = useTest().workspace;
  const { timeZone } = useNotation().dates;
  const unit = unitOf(draft, stored, field);
  const offered = field.units.some(({ value }) => value === unit)
    ? field.units
    : [...field.units, { value: unit, label: unit }];
  return (
    <>
      <span title={field.help || undefined}>
        {field.label}
        {field.required && editable && "\u00a0*"} {field.symbol && <i className="grid-unit">{field.symbol}</i>}
      </span>
      {editable && field.units.length > 1 ? (
        <select
          aria-label={t("unitOf", { column: field.label })}
          value={unit}
          data-changed={unit !== (stored.units[field.name] ?? unit) || undefined}
          onChange={({ currentTarget: { value } }) => change((now) => withUnit(now, stored, field.name, value))}
        >
          {offered.map(({ value, label }) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      ) : (
        <span className="grid-unit">{field.kind === "datetime" ? timeZone : unitLabel(field, unit)}</span>
      )}
    </>
  );
}

export function ReadingsPanel({ readings, sheet }: { readings: Readings; sheet: SheetState }) {
  const t = useWords(words);
  const { editable } = useTest().workspace;
  const { rows, columns, cursor, stored, change, undo, redo, inputRef } = readings;
  const statusId = useId();
  const [importing, setImporting] = useState<ImportSource | null>(null);
  const saving = useSaving(readings);
  const { remarksOf, markedRows } = useRemarks(readings, saving, sheet);
  const model: GridModel = {
    rows,
    columns,
    cursor,
    editable,
    undo,
    redo,
    notation: useNotation(),
    paste: usePaste(readings, setImporting),
    write: (top, block, amend) => change((now) => withEntries(now, stored, top, block), amend),
  };

  useWindowEvent("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.code !== "KeyS" || !editable) return;
    event.preventDefault();
    if (!document.querySelector("[aria-modal]")) saving.save();
  });

  function look(row: GridRow, index: number) {
    const remarks = remarksOf(row);
    return {
      gutter: (
        <>
          {editable && index === rows.length - 1 ? "+" : index + 1}
          <RowSign row={row} remarks={remarks} />
        </>
      ),
      state: rowState(row),
      cellState: (name: string) => remarks.find(({ column }) => column === name)?.state,
    };
  }

  function drop(event: DragEvent) {
    if (!editable || importing || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "drop") setImporting({ file: event.dataTransfer.files[0] });
  }

  return (
    <div className="area-readings" data-wide={readings.view.wide || undefined} onDragOver={drop} onDrop={drop}>
      <Panel
        flush
        title={t("readings")}
        hint={<SaveState readings={readings} saving={saving} />}
        actions={
          <>
            <ViewMenu readings={readings} />
            <RevisionsButton readings={readings} />
            {editable && (
              <Button
                size="xs"
                variant="default"
                leftSection={<IconFileImport size={15} />}
                onClick={() => setImporting({})}
              >
                {t("import")}
              </Button>
            )}
            <SaveButtons readings={readings} saving={saving} />
          </>
        }
      >
        {editable && <Toolbar readings={readings} />}
        {rows.length === 0 ? (
          <Empty compact title={t("none")} />
        ) : (
          <>
            <Grid
              model={model}
              label={t("readings")}
              inputRef={inputRef}
              describedBy={statusId}
              look={look}
              heading={(field) => <Heading field={field} readings={readings} />}
            />
            <div className="readings-foot">
              <CellStatus id={statusId} readings={readings} remarksOf={remarksOf} />
              <NextMarked readings={readings} keys={markedRows} />
              {editable && <EditTools readings={readings} />}
            </div>
          </>
        )}
        <SaveNotices readings={readings} saving={saving} />
      </Panel>
      {saving.reasonDialog && <ReasonDialog readings={readings} {...saving.reasonDialog} />}
      {importing && <ImportDialog source={importing} onClose={() => setImporting(null)} />}
    </div>
  );
}
