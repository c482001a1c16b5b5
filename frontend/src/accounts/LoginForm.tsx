import { PasswordInput, TextInput } from "@mantine/core";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { Form } from "../shared/Form";
import type { Session } from "../shared/session";
import { useServerForm } from "../shared/useServerForm";
import words from "./words";

/** With `email`, it asks that user for their password again. */
export function LoginForm({ email, onLogin }: { email?: string; onLogin?: (session: Session) => void }) {
  const t = useWords(words);
  const form = useServerForm({
    initial: { email: email ?? "", password: "" },
    required: ["email", "password"],
    save: async (body) => {
      const session = await call(api.POST("/api/v1/auth/login", { body }));
      onLogin?.(session);
    },
  });
  return (
    <Form form={form} submitLabel={t("logIn")}>
      <TextInput
        label={t("email")}
        inputMode="email"
        autoComplete="username"
        autoCapitalize="none"
        autoFocus={!email}
        readOnly={Boolean(email)}
        {...form.field("email")}
        withAsterisk={false}
      />
      <PasswordInput
        label={t("password")}
        autoComplete="current-password"
        data-autofocus
        {...form.field("password")}
        withAsterisk={false}
      />
    </Form>
  );
}
