import { IconChartDots } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/tests", () => import("./TestsPage")),
  page("/tests/new", () => import("./NewTestPage"), ["manager", "engineer"]),
  page("/tests/:id", () => import("./TestPage")),
];

export const navigation: NavigationItem[] = [
  { to: "/tests", label: "nav.tests", icon: IconChartDots, group: "work", order: 20, roles: STAFF },
];
