import { Button, Group, Modal, Stack, Text } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useId, useState } from "react";

import { api, call } from "../../api/client";
import { useLanguage, useWords } from "../../i18n";
import { DataTable } from "../../shared/DataTable";
import { Loading } from "../../shared/states";
import common from "../../shared/words";
import type { Choices } from "../../testing/importing/choices";
import { ColumnMapping, FileOptions, type Target } from "../../testing/importing/Mapping";
import { Problems, upload } from "../../testing/importing/parts";
import { Minor } from "../../testing/summary";
import { type Instrument, useInstrumentText } from "../display";
import general from "../words";
import { COLUMNS, isBlank, MOST_POINTS, type Row, rowOf, showFigure, type Stage } from "./points";
import words from "./words";

export interface Table {
  file: File;
  /** What its columns are, where that is known without headings. */
  columns?: Choices["columns"];
}

interface TableDialogProps {
  instrument: Instrument;
  stage: Stage;
  table: Table;
  /** For a table that names none. */
  unit: string;
  /** The other stage has points in `unit`, so these must be in it too. */
  unitFixed: boolean;
  onTake: (rows: Row[], unit: string) => void;
  onClose: () => void;
}

function useTargets(instrument: Instrument): Target[] {
  const t = useWords(words);
  const g = useWords(general);
  const text = useInstrumentText();
  const own = { kind: "quantity" as const, units: text.units(instrument) };
  const share = { kind: "quantity" as const, units: [{ value: "%", label: "%" }] };
  return [
    { ...own, name: "reference", label: g("reference") },
    { ...own, name: "indicated", label: g("indicated") },
    { ...own, name: "error", label: g("error") },
    { ...share, name: "relative_error", label: t("column.relative_error") },
    { ...own, name: "correction", label: t("column.correction") },
    { ...own, name: "uncertainty", label: t("column.uncertainty") },
    { ...share, name: "relative_uncertainty", label: t("column.relative_uncertainty") },
    { kind: "number", units: [], name: "k", label: "k" },
  ];
}

/** Shows how a table of points is understood, and lets that be mended before the points enter the form. */
export function TableDialog({
  instrument,
  stage,
  table: { file, columns },
  unit,
  unitFixed,
  onTake,
  onClose,
}: TableDialogProps) {
  const t = useWords(words);
  const c = useWords(common);
  const language = useLanguage();
  const text = useInstrumentText();
  const targets = useTargets(instrument);
  const visit = useId();
  const [choices, setChoices] = useState<Choices>({ columns });
  const query = useQuery({
    queryKey: ["points", visit, choices],
    queryFn: () =>
      call(
        api.POST("/api/v1/instruments/{id}/certificates/points", {
          params: { path: { id: instrument.id } },
          ...upload(file, { choices, unit }),
        }),
      ),
    placeholderData: keepPreviousData,
    staleTime: Infinity,
    gcTime: 0,
  });
  // A choice that is refused must leave the form there, to be chosen again.
  const [preview, setPreview] = useState(query.data);
  if (query.data && query.data !== preview) setPreview(query.data);

  const rows = (preview?.rows ?? []).map(rowOf).filter((row) => !isBlank(row));
  const found = preview?.units.reference ?? unit;
  const unnamed = preview?.columns.every(({ name }) => !name);
  const problems =
    preview?.problems.map(({ text, settled_by }) =>
      unnamed && settled_by === "columns" ? t("table.unnamed") : text,
    ) ?? [];
  if (unitFixed && found !== unit)
    problems.push(t("table.otherUnit", { found: text.unit(instrument, found), unit: text.unit(instrument, unit) }));
  if (rows.length > MOST_POINTS) problems.push(t("points.tooMany", { limit: MOST_POINTS }));
  const ready = !query.isFetching && !query.error && problems.length === 0 && rows.length > 0;
  return (
    <Modal
      opened
      size="56rem"
      title={`${t("table.read")}: ${t(stage)}`}
      onClose={onClose}
      closeButtonProps={{ "aria-label": c("close") }}
    >
      <Stack gap="sm">
        {preview ? (
          <>
            <FileOptions preview={preview} choices={choices} onChange={setChoices} />
            <ColumnMapping fields={targets} preview={preview} choices={choices} onChange={setChoices} />
            {preview.notes.map((note, index) => (
              <Minor key={index}>{note}</Minor>
            ))}
          </>
        ) : (
          !query.error && <Loading />
        )}
        {problems.length === 0 && rows.length > 0 && (
          <DataTable
            items={rows.map((row, id) => ({ ...row, id }))}
            columns={COLUMNS.map((name) => ({
              label:
                name === "k"
                  ? name
                  : `${targets.find((one) => one.name === name)?.label}, ${text.unit(instrument, found)}`,
              numeric: true,
              render: (row: Row) => (typeof row[name] === "number" ? showFigure(row[name], language) : ""),
            }))}
          />
        )}
        <Stack gap="xs" className="form-bar">
          <Problems texts={problems} error={query.error} />
          <Group justify="flex-end" gap="xs">
            <Text size="xs" c="dimmed" flex={1}>
              {t("table.replaces")}
            </Text>
            <Button variant="default" onClick={onClose}>
              {c("cancel")}
            </Button>
            <Button disabled={!ready} onClick={() => onTake(rows, found)}>
              {t("table.take")}
            </Button>
          </Group>
        </Stack>
      </Stack>
    </Modal>
  );
}
