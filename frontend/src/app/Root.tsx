import { Button, Modal, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { Outlet, ScrollRestoration } from "react-router";

import { LoginForm } from "../accounts/LoginForm";
import { useWords } from "../i18n";
import { type Session, SessionContext, sessionQuery } from "../shared/session";
import { Loaded } from "../shared/states";
import words from "./words";

/** When a session ends under an open page, the page stays, with all that was typed, behind a new login. */
function SessionKeeper({ session }: { session: Session }) {
  const t = useWords(words);
  const [last, setLast] = useState(session);
  // Somebody else logged in from another tab, and must not see what was fetched for the last user.
  const replaced = Boolean(session.user && last.user && session.user.id !== last.user.id);
  useEffect(() => {
    if (replaced) window.location.reload();
  }, [replaced]);
  if (replaced) return null;
  if (session.user && session !== last) setLast(session);
  const lapsed = session.user ? null : last.user;
  return (
    <SessionContext value={lapsed ? last : session}>
      <Outlet />
      <ScrollRestoration />
      {lapsed && (
        <Modal
          opened
          onClose={() => undefined}
          withCloseButton={false}
          title={t("lapsed")}
          size="sm"
          centered
          zIndex={1000}
          overlayProps={{ blur: 12, backgroundOpacity: 0.6 }}
        >
          <Text mb="sm">{t("lapsed.hint")}</Text>
          <LoginForm email={lapsed.email} />
          <Button component="a" href="/login" variant="subtle" size="compact-sm" mt="xs">
            {t("lapsed.other")}
          </Button>
        </Modal>
      )}
    </SessionContext>
  );
}

export function Root() {
  return <Loaded query={useQuery(sessionQuery)}>{(session) => <SessionKeeper session={session} />}</Loaded>;
}
