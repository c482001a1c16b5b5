import { IconHome } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { EVERYONE } from "../shared/session";

export const routes = [page("/", () => import("./HomePage"))];

export const navigation: NavigationItem[] = [
  { to: "/", label: "nav.home", icon: IconHome, group: "work", order: 10, roles: EVERYONE },
];
