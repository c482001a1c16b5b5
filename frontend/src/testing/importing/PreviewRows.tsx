import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { entryOf, isNumeric, showEntry } from "../grid/cells";
import { unitLabel } from "../grid/columns";
import { useNotation } from "../readings/useReadings";
import { ResultTable } from "../results/ResultTable";
import { useTest } from "../useWorkspace";
import words from "./words";

/** The rows as they were understood, with the file's own number beside each pressure that was converted. */
export function PreviewRows({ preview: { rows, units, originals } }: { preview: Schemas["ImportPreview"] }) {
  const t = useWords(words);
  const notation = useNotation();
  const fields = useTest().procedure.columns.filter(({ name }) => rows.some((row) => row[name] != null));
  const table = {
    id: "preview",
    title: t("rows"),
    note: Object.keys(originals).length > 0 ? t("rows.converted") : "",
    headings: fields.map((field) => ({
      label: field.label,
      symbol: "",
      unit: unitLabel(field, units[field.name]),
      numeric: isNumeric(field),
    })),
    rows: rows.map((row, index) =>
      fields.map((field) => {
        const [text, original] = [row[field.name], originals[field.name]?.[index]].map((value) =>
          showEntry(field, entryOf(value), notation),
        );
        return { text: original ? `${text} (${original})` : (text ?? ""), zone: null, suspect: false, trace: null };
      }),
    ),
  };
  return <ResultTable table={table} pageSize={5} />;
}
