import { IconHistory } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [page("/audit", () => import("./AuditPage"), STAFF)];

export const navigation: NavigationItem[] = [
  { to: "/audit", label: "nav.audit", icon: IconHistory, group: "laboratory", order: 10, roles: STAFF },
];
