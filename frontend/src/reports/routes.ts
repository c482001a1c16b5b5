import { IconFileCertificate, IconSignature } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { EVERYONE, STAFF } from "../shared/session";

export const routes = [
  page("/reports", () => import("./ReportsPage")),
  page("/reports/:id", () => import("./ReportPage")),
  page("/pumps/:id/sign", () => import("./signing/SignPage"), STAFF),
  page("/signing/batch", () => import("./signing/BatchPage"), STAFF),
  page("/signing", () => import("./settings/SigningSettingsPage"), STAFF),
];

const overseers = ["admin", "manager", "auditor"] as const;

export const navigation: NavigationItem[] = [
  { to: "/reports", label: "nav.reports", icon: IconFileCertificate, group: "work", order: 30, roles: EVERYONE },
  { to: "/signing", label: "nav.signing", icon: IconSignature, group: "laboratory", order: 25, roles: overseers },
];
