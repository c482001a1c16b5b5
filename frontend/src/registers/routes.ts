import { IconArchive, IconFileImport } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/import", () => import("./ImportsPage"), ["manager", "engineer"]),
  page("/import/:id", () => import("./ImportPage"), STAFF),
  page("/past-tests", () => import("./PastTestsPage"), STAFF),
  page("/past-tests/:id", () => import("./PastTestPage"), STAFF),
];

export const navigation: NavigationItem[] = [
  { to: "/past-tests", label: "nav.pastTests", icon: IconArchive, group: "registers", order: 80, roles: STAFF },
  {
    to: "/import",
    label: "nav.import",
    icon: IconFileImport,
    group: "registers",
    order: 90,
    roles: ["manager", "engineer"],
  },
];
