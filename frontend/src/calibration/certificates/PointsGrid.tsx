import "../calibration.css";

import { CloseButton, Input, Text } from "@mantine/core";
import { type ClipboardEvent, Fragment, type KeyboardEvent, type ReactNode } from "react";

import { useLanguage, useWords } from "../../i18n";
import { DecimalInput } from "../../shared/QuantityInput";
import { splitBlock } from "../../testing/grid/clipboard";
import type { ColumnChoice } from "../../testing/importing/choices";
import { ToleranceBadge } from "../display";
import general from "../words";
import {
  BLANK,
  COLUMNS,
  errorOf,
  isBlank,
  isSound,
  MOST_POINTS,
  pastedCells,
  type Row,
  showFigure,
  type Stage,
  USUAL_K,
  writeCells,
} from "./points";
import words from "./words";

interface PointsGridProps {
  stage: Stage;
  rows: Row[];
  unit: string;
  /** Whether a row is in tolerance, once that is known. */
  judge: (row: Row) => boolean | null | undefined;
  error?: ReactNode;
  onChange: (rows: Row[]) => void;
  /** Takes pasted text that has headings, or could be read in more than one way. */
  onTable: (text: string, columns?: ColumnChoice[]) => void;
}

/** There is always an empty row to go on typing in. */
export function PointsGrid({ stage, rows, unit, judge, error, onChange, onTable }: PointsGridProps) {
  const t = useWords(words);
  const g = useWords(general);
  const language = useLanguage();
  const labels = { reference: g("reference"), indicated: g("indicated"), uncertainty: t("column.uncertainty"), k: "k" };

  function paste(event: ClipboardEvent, top: number, left: number) {
    const text = event.clipboardData.getData("text/plain");
    const block = splitBlock(text);
    if (block.flat().length <= 1) return;
    event.preventDefault();
    const cells = pastedCells(block, left);
    // Whole points replace the rest of the table, so that no old point lingers after them.
    const whole = left === 0 && block.some((row) => row.length > 2);
    if (!cells) onTable(text);
    else if (whole && top === 0 && cells.flat().some((cell) => typeof cell === "string"))
      onTable(
        text,
        COLUMNS.slice(0, cells[0]?.length).map((name, index) => ({ index, name })),
      );
    else onChange(writeCells(whole ? rows.slice(0, top) : rows, top, left, cells));
  }

  function move(event: KeyboardEvent<HTMLElement>, row: number, column: number) {
    const step = ({ ArrowUp: -COLUMNS.length, ArrowDown: COLUMNS.length, Enter: 1 } as Record<string, number>)[
      event.key
    ];
    if (!step) return;
    event.preventDefault();
    const target = event.currentTarget.closest(".points")?.querySelectorAll("input")[
      row * COLUMNS.length + column + step
    ];
    target?.focus();
    target?.select();
  }

  return (
    <div data-path={stage} className="scroll-x">
      <div className="points">
        {[...COLUMNS.map((name) => labels[name]), g("error")].map((label) => (
          <Text key={label} size="xs" fw={500} lh={1.25} ta="right" pr={10}>
            {label === "k" ? label : `${label}, ${unit}`}
          </Text>
        ))}
        <span style={{ gridColumn: "span 2" }} />
        {[...rows, ...(rows.length < MOST_POINTS ? [BLANK] : [])].map((row, index) => {
          const { reference, indicated } = row;
          return (
            <Fragment key={index}>
              {COLUMNS.map((name, column) => (
                <DecimalInput
                  key={name}
                  size="xs"
                  aria-label={t("cell", { column: labels[name], point: index + 1 })}
                  placeholder={name === "k" ? String(USUAL_K) : undefined}
                  value={row[name]}
                  error={
                    !isBlank(row) && !isSound(name, row[name]) && (Boolean(error) || typeof row[name] === "string")
                  }
                  onChange={(cell) => onChange(writeCells(rows, index, column, [[cell]]))}
                  onPaste={(event) => paste(event, index, column)}
                  onKeyDown={(event) => move(event, index, column)}
                />
              ))}
              <Text ta="right" pr={10}>
                {typeof reference === "number" &&
                  typeof indicated === "number" &&
                  showFigure(errorOf({ reference, indicated }), language, { signed: true })}
              </Text>
              <div>
                <ToleranceBadge within={judge(row)} />
              </div>
              {index < rows.length ? (
                <CloseButton
                  size="sm"
                  tabIndex={-1}
                  aria-label={t("point.remove", { point: index + 1 })}
                  onClick={() => onChange(rows.toSpliced(index, 1))}
                />
              ) : (
                <span />
              )}
            </Fragment>
          );
        })}
      </div>
      {error && (
        <Input.Error mt={6} role="alert">
          {error}
        </Input.Error>
      )}
    </div>
  );
}
