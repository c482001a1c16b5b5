/** Which of a procedure's columns the grid shows. */
import type { Schemas } from "../../api/client";
import type { FieldView, ProcedureView } from "../../shared/catalogue";

type MethodGroup = Schemas["MethodGroup"];

/** The method that the readings follow; else the first that the bench is equipped for; else the usual one, or none. */
export function likelyMethod(group: MethodGroup, filled: Set<string>, equipped: Map<string, boolean>): string {
  const count = (columns: string[]) => columns.filter((name) => filled.has(name)).length;
  const begun = group.methods.filter(
    ({ columns }) => filled.has(columns[0] ?? "") || count(columns) === columns.length,
  );
  const [fullest] = begun.toSorted((a, b) => count(b.columns) - count(a.columns));
  const ready = group.methods.find(
    ({ columns }) =>
      columns.some((name) => equipped.get(name)) && columns.every((name) => equipped.get(name) !== false),
  );
  return (fullest ?? ready ?? (group.optional ? undefined : group.methods[0]))?.id ?? "";
}

/** The columns of the chosen methods and those of no method. One that holds anything is never hidden. */
export function shownColumns(
  { columns, methods: groups }: Pick<ProcedureView, "columns" | "methods">,
  chosen: Record<string, string>,
  filled: Set<string>,
): FieldView[] {
  const ofMethods = new Set(groups.flatMap(({ methods }) => methods.flatMap((method) => method.columns)));
  const wanted = new Set(
    groups.flatMap(({ id, methods }) => methods.find((method) => method.id === chosen[id])?.columns ?? []),
  );
  return columns.filter(({ name }) => filled.has(name) || wanted.has(name) || !ofMethods.has(name));
}

export const unitLabel = (field: FieldView, unit?: string | null) =>
  field.units.find(({ value }) => value === unit)?.label ?? unit ?? "";
