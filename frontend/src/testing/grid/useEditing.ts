import { type ChangeEvent, type ClipboardEvent, type KeyboardEvent, useRef, useState } from "react";

import type { FieldView } from "../../shared/catalogue";
import { choicesOf, type Notation, showEntry, toEntry } from "./cells";
import { exported, joinBlock } from "./clipboard";
import { type Entries, entryAt, type GridRow } from "./draft";
import { moved, type Position, tabbed } from "./selection";
import type { Cursor } from "./useCursor";

/** Entries copied from a grid, which need no interpreting when they are pasted into one. */
const OWN_FORMAT = "application/x-pumplab-entries";

export interface GridModel {
  rows: GridRow[];
  columns: FieldView[];
  notation: Notation;
  cursor: Cursor;
  editable: boolean;
  /** With `amend`, the change is undone together with the one before it. */
  write: (top: number, block: Entries[], amend?: boolean) => void;
  paste: (text: string) => void;
  undo: () => void;
  redo: () => void;
}

interface Editing {
  text: string;
  /** Opened on the cell's own text, so that the arrows move the caret and not the cursor. */
  inPlace: boolean;
  written: boolean;
}

/** What the keyboard and the clipboard do. Every keystroke goes into the draft at once, so none can be lost. */
export function useEditing({ rows, columns, notation, cursor, editable, write, paste, undo, redo }: GridModel) {
  const [editing, setEditing] = useState<Editing | null>(null);
  const tabRunStart = useRef<number | null>(null);
  const tabLeaves = useRef(false);
  const { active, far, range, size } = cursor;
  const [row, field] = [rows[active.row], columns[active.column]];
  const entry = row && field ? entryAt(row, field.name) : "";
  const choices = field ? choicesOf(field, notation) : [];
  const selectedRows = () => rows.slice(range.top, range.bottom + 1);
  const selectedColumns = columns.slice(range.left, range.right + 1);

  function goTo(at: Position, to?: Position, scroll?: boolean) {
    tabRunStart.current = null;
    setEditing(null);
    cursor.select(at, to, scroll);
  }

  function open() {
    if (editable && field) setEditing({ text: showEntry(field, entry, notation), inPlace: true, written: false });
  }

  function type(text: string) {
    if (!editable || !field) return;
    write(active.row, [{ [field.name]: toEntry(field, text, notation) }], editing?.written);
    setEditing({ text, inPlace: editing?.inPlace ?? false, written: true });
    if (!editing) cursor.select(active);
  }

  function fill(entryFor: (column: FieldView) => string) {
    const entries = Object.fromEntries(selectedColumns.map((column) => [column.name, entryFor(column)]));
    if (editable)
      write(
        range.top,
        selectedRows().map(() => entries),
      );
  }

  function fillDown() {
    const source = rows[range.top === range.bottom ? range.top - 1 : range.top];
    if (source) fill(({ name }) => entryAt(source, name));
  }

  function stampTime() {
    if (field?.kind === "datetime") type(notation.dates.wallClock(Date.now()).slice(0, 16).replace("T", " "));
  }

  function stepChoice(by: number) {
    const next = choices.at(
      (Math.max(
        choices.findIndex(({ value }) => value === entry),
        by > 0 ? -1 : 0,
      ) +
        by) %
        choices.length,
    );
    if (next) type(next.label);
  }

  function tab(back: boolean) {
    const next = tabbed(active, back, size);
    const start = tabRunStart.current ?? active.column;
    if (!next || tabLeaves.current) return undefined;
    return () => {
      goTo(next);
      tabRunStart.current = next.row === active.row ? start : null;
    };
  }

  function command({ key, code, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): (() => void) | undefined {
    const control = (ctrlKey || metaKey) && !altKey;
    if (key === "Tab") return tab(shiftKey);
    if (key === "Enter") {
      const below = moved(active, shiftKey ? "ArrowUp" : "ArrowDown", false, size) ?? active;
      return () => goTo({ ...below, column: tabRunStart.current ?? active.column });
    }
    // By `code`, so that shortcuts work in a Russian layout too; by `key` where a Latin layout moves the letters.
    const letter = /^[a-z;]$/i.test(key)
      ? key.toLowerCase()
      : code.replace("Key", "").replace("Semicolon", ";").toLowerCase();
    if (control && letter === ";") return stampTime;
    if (editing) {
      if (key === "Escape" || (control && letter === "z")) {
        return () => {
          if (editing.written) undo();
          setEditing(null);
        };
      }
      if (choices.length > 0 && (key === "ArrowUp" || key === "ArrowDown"))
        return () => stepChoice(key === "ArrowUp" ? -1 : 1);
      if (editing.inPlace && key !== "ArrowUp" && key !== "ArrowDown") return undefined;
    } else if (key === "F2" || key === " " || (altKey && key === "ArrowDown")) {
      return open;
    } else if (key === "Delete" || key === "Backspace") {
      return () => fill(() => "");
    } else if (control && letter.length === 1) {
      const all = () => goTo({ row: 0, column: 0 }, { row: size.rows - 1, column: size.columns - 1 }, false);
      return { a: all, d: fillDown, y: redo, z: shiftKey ? redo : undo }[letter];
    }
    const to = altKey ? undefined : moved(shiftKey ? far : active, key, control, size);
    return to && (() => goTo(shiftKey ? active : to, to));
  }

  function copy(event: ClipboardEvent) {
    event.preventDefault();
    const block = (cell: (row: GridRow, column: FieldView) => string) =>
      joinBlock(selectedRows().map((one) => selectedColumns.map((column) => cell(one, column))));
    event.clipboardData.setData(
      "text/plain",
      block((one, column) => exported(column, entryAt(one, column.name), notation)),
    );
    event.clipboardData.setData(
      OWN_FORMAT,
      block((one, column) => entryAt(one, column.name)),
    );
    if (event.type === "cut") fill(() => "");
  }

  return {
    editing,
    entry,
    choices,
    goTo,
    open,
    stampTime,
    choose(label: string) {
      type(label);
      setEditing(null);
    },
    inputProps: {
      value: editing?.text ?? "",
      readOnly: !editable,
      onChange: (event: ChangeEvent<HTMLInputElement>) => type(event.currentTarget.value),
      onBlur: () => setEditing(null),
      onCopy: editing ? undefined : copy,
      onCut: editing ? undefined : copy,
      onKeyDown(event: KeyboardEvent) {
        if (event.nativeEvent.isComposing) return;
        const run = command(event);
        if (event.key !== "Shift") tabLeaves.current = event.key === "Escape" && !editing;
        if (!run) return;
        event.preventDefault();
        run();
      },
      onPaste(event: ClipboardEvent) {
        const text = event.clipboardData.getData(OWN_FORMAT) || event.clipboardData.getData("text/plain");
        if (!editable || !text || (editing && !/[\t\n]/.test(text))) return;
        event.preventDefault();
        setEditing(null);
        paste(text);
      },
    },
  };
}
