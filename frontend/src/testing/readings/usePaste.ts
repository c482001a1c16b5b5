import { notifications } from "@mantine/notifications";

import { useWords } from "../../i18n";
import { joinBlock, planPaste, splitBlock } from "../grid/clipboard";
import { unitOf, withEntries } from "../grid/draft";
import type { ImportSource } from "../importing/ImportDialog";
import { type Readings, useNotation } from "./useReadings";
import words from "./words";

/** The server's limit on the rows of one test. */
const MOST_ROWS = 10_000;

/** Gives a function that puts clipboard text into the grid, or hands it to the import where it needs explaining. */
export function usePaste(
  { draft, stored, rows, columns, cursor, change }: Readings,
  preview: (source: ImportSource) => void,
) {
  const t = useWords(words);
  const notation = useNotation();
  const refuse = (message: string) => notifications.show({ message, color: "red", autoClose: 10_000 });
  const fileOf = (block: string[][]) =>
    new File([joinBlock(block)], "clipboard.tsv", { type: "text/tab-separated-values" });

  return (text: string) => {
    const { top, bottom, left, right } = cursor.range;
    const pasted = splitBlock(text);
    const [only] = pasted.length === 1 && pasted[0]?.length === 1 ? pasted[0] : [];
    const block =
      only === undefined
        ? pasted
        : rows.slice(top, bottom + 1).map(() => columns.slice(left, right + 1).map(() => only));
    if (top + block.length > MOST_ROWS) return refuse(t("paste.tooLong", { limit: MOST_ROWS }));
    const targets = columns.slice(left);
    const plan = planPaste(block, targets, only === undefined ? stored.fields : [], notation);
    if (plan.kind === "too_wide") return refuse(t("paste.tooWide", { width: plan.width, room: targets.length }));
    if (plan.kind === "headers") return preview({ file: fileOf(block), pasted: "headers" });
    const used = targets.slice(
      0,
      block.reduce((most, row) => Math.max(most, row.length), 1),
    );
    // The import only adds rows. Over existing ones, a doubtful number stays in its cell as a fault.
    if (plan.doubtful && only === undefined && top === rows.length - 1) {
      const choices = used.map((field, index) => ({
        index,
        name: field.name,
        unit: unitOf(draft, stored, field) || null,
      }));
      return preview({
        file: fileOf([used.map(({ label }) => label), ...block]),
        pasted: "doubtful",
        columns: choices,
      });
    }
    change((now) => withEntries(now, stored, top, plan.block));
    cursor.select({ row: top, column: left }, { row: top + block.length - 1, column: left + used.length - 1 }, false);
  };
}
