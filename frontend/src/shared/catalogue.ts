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
