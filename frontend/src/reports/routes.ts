import { IconFileCertificate } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { EVERYONE, STAFF } from "../shared/session";

export const routes = [
  page("/reports", () => import("./ReportsPage")),
  page("/reports/:id", () => import("./ReportPage")),
  page("/pumps/:id/sign", () => import("./SignPage"), STAFF),
];

export const navigation: NavigationItem[] = [
  { to: "/reports", label: "nav.reports", icon: IconFileCertificate, group: "work", order: 30, roles: EVERYONE },
];
