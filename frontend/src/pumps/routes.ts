import { IconBook2, IconEngine, IconPlusMinus } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { EVERYONE, STAFF } from "../shared/session";

export const routes = [
  page("/pumps", () => import("./PumpsPage")),
  page("/pumps/:id", () => import("./PumpPage")),
  page("/pump-models", () => import("./ModelsPage"), STAFF),
  page("/pump-models/new", () => import("./ModelFormPage"), ["manager"]),
  page("/pump-models/:id", () => import("./ModelPage"), STAFF),
  page("/pump-models/:id/edit", () => import("./ModelFormPage"), ["manager"]),
  page("/tolerance-sets", () => import("./ToleranceSetsPage"), STAFF),
];

export const navigation: NavigationItem[] = [
  { to: "/pumps", label: "nav.pumps", icon: IconEngine, group: "registers", order: 10, roles: EVERYONE },
  { to: "/pump-models", label: "nav.models", icon: IconBook2, group: "registers", order: 40, roles: STAFF },
  {
    to: "/tolerance-sets",
    label: "nav.toleranceSets",
    icon: IconPlusMinus,
    group: "registers",
    order: 50,
    roles: STAFF,
  },
];
