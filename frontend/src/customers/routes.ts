import { IconBuildingFactory2, IconClipboardList } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { EVERYONE, STAFF } from "../shared/session";

export const routes = [
  page("/customers", () => import("./CustomersPage"), STAFF),
  page("/customers/:id", () => import("./CustomerPage"), STAFF),
  page("/orders", () => import("./OrdersPage")),
  page("/orders/:id", () => import("./OrderPage")),
];

export const navigation: NavigationItem[] = [
  { to: "/orders", label: "nav.orders", icon: IconClipboardList, group: "registers", order: 20, roles: EVERYONE },
  { to: "/customers", label: "nav.customers", icon: IconBuildingFactory2, group: "registers", order: 30, roles: STAFF },
];
