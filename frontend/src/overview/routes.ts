import { page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [
  page("/overview/bookings", () => import("./BookedTimePage"), STAFF),
  page("/overview/approvals", () => import("./ApprovalsPage"), STAFF),
  page("/overview/to-sign", () => import("./ToSignPage"), STAFF),
  page("/pump-models/:id/production", () => import("./ProductionPage"), STAFF),
];
