import { createContext, use } from "react";

import { api, type Query } from "../api/client";
import { useWords } from "../i18n";
import { ExportMenu } from "./ExportMenu";
import words from "./words";

/** The evaluation on the screen. Two contexts of plain values, so that typing redraws neither. */
export const ShownEvaluation = createContext<number | null>(null);
export const ShownUnits = createContext<Query<"/api/v1/exports/evaluations/{id}">["units"]>("standard");

/** One table of the evaluation, from its panel's heading; or all of them, from a button. */
export function ResultExport({ table }: { table?: string }) {
  const t = useWords(words);
  const id = use(ShownEvaluation);
  const units = use(ShownUnits);
  return (
    id !== null && (
      <ExportMenu
        size="xs"
        label={table ? undefined : t("results")}
        hint={t("results.hint")}
        request={(format) =>
          api.GET("/api/v1/exports/evaluations/{id}", {
            params: { path: { id }, query: { format, units, table } },
            parseAs: "blob",
          })
        }
      />
    )
  );
}

export function ReadingsExport({ testId: id }: { testId: number }) {
  const t = useWords(words);
  return (
    <ExportMenu
      hint={t("readings.hint")}
      request={(format) =>
        api.GET("/api/v1/exports/tests/{id}/readings", { params: { path: { id }, query: { format } }, parseAs: "blob" })
      }
    />
  );
}

export function JournalExport({
  benchId: id,
  ...period
}: {
  benchId: number;
  since: string | null;
  until: string | null;
}) {
  const t = useWords(words);
  return (
    <ExportMenu
      label={t("export")}
      request={(format) =>
        api.GET("/api/v1/exports/benches/{id}/journal", {
          params: { path: { id }, query: { ...period, format } },
          parseAs: "blob",
        })
      }
    />
  );
}
