import { IconAssembly } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/benches", () => import("./BenchesPage"), STAFF),
  page("/benches/new", () => import("./BenchFormPage"), ["manager", "engineer"]),
  page("/benches/:id", () => import("./BenchPage"), STAFF),
  page("/benches/:id/edit", () => import("./BenchFormPage"), ["manager", "engineer"]),
];

export const navigation: NavigationItem[] = [
  { to: "/benches", label: "nav.benches", icon: IconAssembly, group: "equipment", order: 10, roles: STAFF },
];
