import { IconGauge } from "@tabler/icons-react";

import { type NavigationItem, page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/instruments", () => import("./InstrumentsPage"), STAFF),
  page("/instruments/:id", () => import("./InstrumentPage"), STAFF),
  page("/instruments/:id/certificates/new", () => import("./certificates/CertificateFormPage"), [
    "manager",
    "engineer",
  ]),
  page("/certificates/:id", () => import("./certificates/CertificatePage"), STAFF),
];

export const navigation: NavigationItem[] = [
  { to: "/instruments", label: "nav.instruments", icon: IconGauge, group: "equipment", order: 20, roles: STAFF },
];
