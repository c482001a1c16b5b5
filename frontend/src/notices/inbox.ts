import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useAction } from "../shared/actions";

export type Notice = Schemas["NoticeOut"];

export function useInbox() {
  return useQuery({ queryKey: ["inbox"], queryFn: () => call(api.GET("/api/v1/inbox")), refetchInterval: 30_000 });
}

export function useMarkRead() {
  return useAction((body: Schemas["NoticesRead"]) => call(api.POST("/api/v1/inbox/read", { body })));
}
