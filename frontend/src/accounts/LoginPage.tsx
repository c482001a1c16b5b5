import { Alert, Text } from "@mantine/core";
import { Navigate, useLocation } from "react-router";

import { useWords } from "../i18n";
import { useSession } from "../shared/session";
import { useBeginSession } from "./actions";
import { Doorway } from "./Doorway";
import { LoginForm } from "./LoginForm";
import words from "./words";

export default function LoginPage() {
  const t = useWords(words);
  const session = useSession();
  const beginSession = useBeginSession();
  const wanted: unknown = useLocation().state;

  if (session.needs_setup) return <Navigate to="/setup" replace />;
  if (session.user) return <Navigate to={typeof wanted === "string" ? wanted : "/"} replace />;
  return (
    <Doorway title={t("logIn")}>
      {session.demo && <Alert py="xs">{t("login.demo")}</Alert>}
      <LoginForm onLogin={beginSession} />
      <Text size="xs" c="dimmed">
        {t("login.forgotten")}
      </Text>
    </Doorway>
  );
}
