import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";

export type Catalogue = Schemas["Catalogue"];
export type FieldView = Schemas["FieldView"];
export type ProcedureView = Schemas["ProcedureView"];
export type Choice = Schemas["Choice"];

export const CATALOGUE_KEY = "catalogue";

/** The procedures, settings, channels and units, in the user's language. */
export function useCatalogue() {
  return useQuery({
    queryKey: [CATALOGUE_KEY],
    queryFn: () => call(api.GET("/api/v1/catalogue")),
    staleTime: Infinity,
  });
}

/** The settings of one section of a record: `pump`, `rig` or `liquid`. */
export function settingsOf(catalogue: Catalogue, section: string): FieldView[] {
  return catalogue.settings.filter(({ name }) => name.startsWith(`${section}.`));
}

/** Gives a function that names a procedure, with its standard. */
export function useProcedureName(): (id: string) => string {
  const procedures = useCatalogue().data?.procedures;
  return (id) => {
    const procedure = procedures?.find((one) => one.id === id);
    return procedure ? [procedure.title, procedure.standard].filter(Boolean).join(" · ") : "";
  };
}
