import { useQuery } from "@tanstack/react-query";
import { useParams } from "react-router";

import { ApiError } from "../api/client";

/** Fetches the item that the address's `:id` names. An address that names none is "not found". */
export function useItem<Item>(source: { key: readonly unknown[]; get: (id: number) => Promise<Item> }) {
  const { id = "" } = useParams();
  return useQuery({
    queryKey: ["item", source.key[0], id],
    queryFn: () => (/^\d{1,15}$/.test(id) ? source.get(Number(id)) : Promise.reject(new ApiError(404, null))),
  });
}
