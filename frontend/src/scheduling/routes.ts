import { IconCalendarWeek } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/calendar", () => import("./CalendarPage"), STAFF),
  page("/calendar/hours", () => import("./HoursPage"), STAFF),
  page("/calendar/feeds", () => import("./FeedsPage"), ["manager", "engineer"]),
  page("/orders/:id/schedule", () => import("./PlanPage"), ["manager"]),
];

export const navigation: NavigationItem[] = [
  { to: "/calendar", label: "nav.calendar", icon: IconCalendarWeek, group: "work", order: 15, roles: STAFF },
];
