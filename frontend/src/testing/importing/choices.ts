/** How a person corrects the reading of a file. It travels as JSON inside a form, so the API's schema does not name it. */
import type { Schemas } from "../../api/client";

type ColumnView = Schemas["ColumnView"];

export type ColumnChoice = Pick<ColumnView, "index" | "name"> & Partial<Pick<ColumnView, "unit" | "pressure_kind">>;

export const PRESSURE_KINDS = ["gauge", "absolute", "vacuum"] as const;

export interface Choices {
  columns?: ColumnChoice[];
  sheet?: string | null;
  encoding?: string | null;
  decimal?: string | null;
  date_order?: string | null;
  barometric_pressure?: string | null;
}
