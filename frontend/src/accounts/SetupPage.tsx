import { Checkbox, Divider, Group, Text, TextInput, Title } from "@mantine/core";
import { Navigate, useLocation } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { Form } from "../shared/Form";
import { useSession } from "../shared/session";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { useBeginSession } from "./actions";
import { Doorway } from "./Doorway";
import { LaboratoryFields } from "./LaboratoryFields";
import { NewPassword, useRepeatCheck } from "./NewPassword";
import words from "./words";

function SetupForm({ code }: { code: string }) {
  const t = useWords(words);
  const c = useWords(common);
  const beginSession = useBeginSession();
  const repeatCheck = useRepeatCheck();
  const timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const form = useServerForm({
    initial: {
      code,
      laboratory: { name: "", address: "", accreditation: "", time_zone: timeZone, report_prefix: "R" },
      name: "",
      email: "",
      password: "",
      repeated: "",
      roles: [] as NonNullable<Schemas["Setup"]["roles"]>,
    },
    required: [
      "code",
      "laboratory.name",
      "laboratory.time_zone",
      "laboratory.report_prefix",
      "name",
      "email",
      "password",
      "repeated",
    ],
    check: ({ password, repeated }) => repeatCheck(password, repeated),
    save: async ({ repeated, ...body }) => beginSession(await call(api.POST("/api/v1/setup", { body }))),
  });
  return (
    <Form form={form} submitLabel={t("setup.finish")}>
      <TextInput
        label={t("setup.code")}
        description={t("setup.code.hint")}
        autoComplete="off"
        {...form.field("code")}
      />
      <Divider mt={4} />
      <Title order={2}>{t("laboratory")}</Title>
      <LaboratoryFields field={form.field} prefix="laboratory." />
      <Divider mt={4} />
      <Title order={2}>{t("setup.administrator")}</Title>
      <div className="fields">
        <TextInput label={t("fullName")} autoComplete="name" {...form.field("name")} />
        <TextInput label={t("email")} inputMode="email" autoComplete="username" {...form.field("email")} />
        <NewPassword field={form.field} path="password" label={t("password")} />
      </div>
      <Checkbox.Group label={t("setup.roles")} description={t("setup.roles.hint")} {...form.field("roles")}>
        <Group my={6}>
          {(["manager", "engineer", "auditor"] as const).map((role) => (
            <Checkbox key={role} value={role} label={c(`role.${role}`)} />
          ))}
        </Group>
      </Checkbox.Group>
    </Form>
  );
}

export default function SetupPage() {
  const t = useWords(words);
  const code = useLocation().hash.slice(1);
  if (!useSession().needs_setup) return <Navigate to="/" replace />;
  return (
    <Doorway title={t("setup")} width={640}>
      <Text c="dimmed">{t("setup.hint")}</Text>
      <SetupForm key={code} code={code} />
    </Doorway>
  );
}
