import { useQueryClient } from "@tanstack/react-query";
import i18next from "i18next";

import { api, call } from "../api/client";
import type { Language } from "../i18n";
import { useAction } from "../shared/actions";
import { type Session, SESSION_KEY, useSession } from "../shared/session";

/** Gives a function that takes up a new session, and forgets all that was fetched under the last. */
export function useBeginSession(): (session: Session) => void {
  const client = useQueryClient();
  return (session) => {
    client.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
    client.setQueryData(SESSION_KEY, session);
    if (session.user?.language) void i18next.changeLanguage(session.user.language);
  };
}

export function useLogOut(): () => void {
  const logOut = useAction(async () => {
    await call(api.POST("/api/v1/auth/logout"));
    // A fresh page leaves nothing of this user in memory, and the Back button must not bring the old one back.
    window.addEventListener("pageshow", () => window.location.reload());
    window.location.assign("/login");
    await new Promise(() => undefined);
  });
  return () => logOut.mutate();
}

/** Switches the language at once, and keeps the choice with the account. */
export function useChooseLanguage(): (language: Language) => void {
  const { user } = useSession();
  const keep = useAction(async (language: Language) => {
    const { user: stored } = await call(api.GET("/api/v1/session"));
    if (stored) await call(api.PUT("/api/v1/account/language", { body: { language, version: stored.version } }));
  });
  return (language) => {
    void i18next.changeLanguage(language);
    if (user) keep.mutate(language);
  };
}
