import { IconAlertOctagon } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/nonconformities", () => import("./NonconformitiesPage"), STAFF),
  page("/nonconformities/new", () => import("./NewNonconformityPage"), ["manager", "engineer"]),
  page("/nonconformities/:id", () => import("./NonconformityPage"), STAFF),
];

export const navigation: NavigationItem[] = [
  {
    to: "/nonconformities",
    label: "nav.nonconformities",
    icon: IconAlertOctagon,
    group: "equipment",
    order: 30,
    roles: STAFF,
  },
];
