import { useQuery } from "@tanstack/react-query";

import { api, call } from "../api/client";

export function useDrift(id: number) {
  return useQuery({
    queryKey: ["drift", id],
    queryFn: () => call(api.GET("/api/v1/instruments/{id}/drift", { params: { path: { id } } })),
  });
}

/** The instrument's latest nonconformities; undefined until they are known. */
export function useNonconformities(instrument_id: number) {
  return useQuery({
    queryKey: ["instrument-nonconformities", instrument_id],
    queryFn: () => call(api.GET("/api/v1/nonconformities", { params: { query: { instrument_id } } })),
  }).data?.items;
}
