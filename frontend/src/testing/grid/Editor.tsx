import { Popover, UnstyledButton } from "@mantine/core";
import type { RefObject } from "react";

import { useWords } from "../../i18n";
import words from "../readings/words";
import { isNumeric, showEntry } from "./cells";
import type { GridModel, useEditing } from "./useEditing";

interface EditorProps {
  model: GridModel;
  editor: ReturnType<typeof useEditing>;
  inputRef: RefObject<HTMLInputElement | null>;
  describedBy: string;
}

/**
 * The one input, which lies over the active cell and is see-through until it is typed in. Because it always has the
 * focus, input methods for Chinese and a tablet's keyboard work from the first keystroke.
 */
export function Editor({ model: { columns, cursor, notation, editable }, editor, inputRef, describedBy }: EditorProps) {
  const t = useWords(words);
  const field = columns[cursor.active.column];
  if (!field) return null;
  const isClock = field.kind === "datetime";
  const text = showEntry(field, editor.entry, notation);
  return (
    <Popover
      opened={editor.editing !== null && (editor.choices.length > 0 || isClock)}
      position="bottom-start"
      offset={2}
      shadow="md"
      withRoles={false}
      transitionProps={{ duration: 0 }}
    >
      <Popover.Target>
        <input
          {...editor.inputProps}
          ref={inputRef}
          className="grid-editor"
          style={{ gridColumn: cursor.active.column + 2 }}
          data-editing={editor.editing ? "" : undefined}
          data-numeric={isNumeric(field) || undefined}
          aria-label={`${t("row", { row: cursor.active.row + 1 })}, ${field.label}: ${text}`}
          aria-describedby={describedBy}
          inputMode={!editable ? "none" : isNumeric(field) ? "decimal" : "text"}
          enterKeyHint="enter"
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
        />
      </Popover.Target>
      <Popover.Dropdown
        p={4}
        mah={280}
        style={{ overflowY: "auto" }}
        role="listbox"
        aria-label={field.label}
        onMouseDown={(event) => event.preventDefault()}
      >
        {editor.choices.map(({ value, label }) => (
          <UnstyledButton
            key={value}
            role="option"
            aria-selected={value === editor.entry}
            tabIndex={-1}
            className="grid-choice"
            onClick={() => editor.choose(label)}
          >
            {label}
          </UnstyledButton>
        ))}
        {isClock && (
          <UnstyledButton role="option" tabIndex={-1} className="grid-choice" onClick={editor.stampTime}>
            {t("now")}
          </UnstyledButton>
        )}
      </Popover.Dropdown>
    </Popover>
  );
}
