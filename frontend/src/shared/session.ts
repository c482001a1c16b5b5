import { queryOptions } from "@tanstack/react-query";
import { createContext, use } from "react";

import { api, call, type Schemas } from "../api/client";

export type Session = Schemas["SessionOut"];
export type Role = NonNullable<Session["user"]>["roles"][number];

/** The roles that read the laboratory's own work. */
export const STAFF: readonly Role[] = ["manager", "engineer", "auditor", "admin"];

export const EVERYONE: readonly Role[] = [...STAFF, "customer"];

export const SESSION_KEY = ["session"];
export const sessionQuery = queryOptions({ queryKey: SESSION_KEY, queryFn: () => call(api.GET("/api/v1/session")) });
export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error("useSession needs the application's root above it");
  return session;
}

/** Gives a test of whether the user holds any of some roles. It decides what is offered; the server decides what is allowed. */
export function useHasRole(): (...roles: readonly Role[]) => boolean {
  const held = useSession().user?.roles ?? [];
  return (...roles) => roles.some((role) => held.includes(role));
}
