import { CloseButton, Input, NativeSelect, Text } from "@mantine/core";
import { type ClipboardEvent, Fragment, type KeyboardEvent, type ReactNode, useState } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { DecimalInput } from "../shared/QuantityInput";
import common from "../shared/words";
import { type Band, type Point, readPasted, writeCells } from "./acceptance";
import words from "./acceptance-words";

const COLUMNS = [0, 1] as const;
const ROW_STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

interface CurveGridProps {
  axes: Schemas["BandQuantity"];
  band: Band;
  onChange: (changes: Partial<Band>) => void;
  path: string;
  error?: ReactNode;
}

/** The points of a nominal curve. There is always an empty row to go on typing in. */
export function CurveGrid({ axes, band: { curve, units }, onChange, path, error }: CurveGridProps) {
  const t = useWords(words);
  const c = useWords(common);
  const [tooWide, setTooWide] = useState(false);
  const fields = [axes.x, axes.y] as const;
  const rows: Point[] = [...curve, [null, null]];

  function paste(event: ClipboardEvent, row: number, column: number) {
    const cells = readPasted(event.clipboardData.getData("text/plain"));
    const width = cells.reduce((most, { length }) => Math.max(most, length), 0);
    if (cells.length <= 1 && width <= 1) return;
    event.preventDefault();
    setTooWide(width > 2);
    // Whole points replace the rest of the curve, so that no old point lingers after them.
    if (width <= 2)
      onChange({
        curve: width === 2 ? writeCells(curve.slice(0, row), row, 0, cells) : writeCells(curve, row, column, cells),
      });
  }

  function move(event: KeyboardEvent<HTMLElement>, row: number, column: number) {
    const step = ROW_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const inputs = event.currentTarget.closest(".curve")?.querySelectorAll("input");
    const target = inputs?.[event.key === "Enter" ? row * 2 + column + 1 : (row + step) * 2 + column];
    target?.focus();
    target?.select();
  }

  return (
    <div data-path={path}>
      <div className="curve">
        {COLUMNS.map((column) => (
          <Text key={column} size="xs" fw={500} lh={1.25}>
            {fields[column].label}
          </Text>
        ))}
        <span />
        {COLUMNS.map((column) =>
          fields[column].units.length === 0 ? (
            <span key={column} />
          ) : (
            <NativeSelect
              key={column}
              size="xs"
              variant="filled"
              aria-label={`${c("unit")}: ${fields[column].label}`}
              data={fields[column].units}
              value={units[column]}
              onChange={({ currentTarget }) =>
                onChange({ units: units.with(column, currentTarget.value) as Band["units"] })
              }
            />
          ),
        )}
        <span />
        {rows.map((point, row) => (
          <Fragment key={row}>
            {COLUMNS.map((column) => (
              <DecimalInput
                key={column}
                size="xs"
                aria-label={t("curve.cell", { field: fields[column].label, point: row + 1 })}
                value={point[column]}
                error={
                  typeof point[column] === "string" || (Boolean(error) && row < curve.length && point[column] === null)
                }
                onChange={(cell) => {
                  setTooWide(false);
                  onChange({ curve: writeCells(curve, row, column, [[cell]]) });
                }}
                onPaste={(event) => paste(event, row, column)}
                onKeyDown={(event) => move(event, row, column)}
              />
            ))}
            {row < curve.length ? (
              <CloseButton
                size="sm"
                tabIndex={-1}
                aria-label={t("curve.remove", { point: row + 1 })}
                onClick={() => onChange({ curve: curve.toSpliced(row, 1) })}
              />
            ) : (
              <span />
            )}
          </Fragment>
        ))}
      </div>
      {(tooWide || error) && (
        <Input.Error mt={6} role="alert">
          {tooWide ? t("curve.tooWide") : error}
        </Input.Error>
      )}
      <Text size="xs" c="dimmed" mt={6}>
        {t("curve.hint")}
      </Text>
    </div>
  );
}
