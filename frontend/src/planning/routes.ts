import { IconChecklist, IconPackages } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/programmes", () => import("./ProgrammesPage"), STAFF),
  page("/programmes/new", () => import("./ProgrammeFormPage"), ["manager"]),
  page("/programmes/:id", () => import("./ProgrammePage"), STAFF),
  page("/programmes/:id/edit", () => import("./ProgrammeFormPage"), ["manager"]),
  page("/lots", () => import("./LotsPage"), STAFF),
  page("/lots/:id", () => import("./LotPage"), STAFF),
];

export const navigation: NavigationItem[] = [
  { to: "/lots", label: "nav.lots", icon: IconPackages, group: "registers", order: 22, roles: STAFF },
  { to: "/programmes", label: "nav.programmes", icon: IconChecklist, group: "registers", order: 35, roles: STAFF },
];
