import { IconBan, IconCheck } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import common from "../shared/words";
import words from "./words";

export function useUserColumns() {
  const t = useWords(words);
  const c = useWords(common);
  return {
    name: { label: t("fullName"), sort: "name", render: (user) => user.name },
    email: { label: t("email"), sort: "email", render: (user) => user.email },
    roles: { label: t("roles"), render: (user) => user.roles.map((role) => c(`role.${role}`)).join(", ") },
    state: {
      label: c("state"),
      render: ({ active }) => (
        <StatusBadge tone={active ? "good" : "neutral"} icon={active ? IconCheck : IconBan}>
          {t(active ? "user.active" : "user.inactive")}
        </StatusBadge>
      ),
    },
  } satisfies Record<string, Column<Schemas["UserOut"]>>;
}
