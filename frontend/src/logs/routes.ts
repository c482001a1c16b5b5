import { page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [page("/benches/:id/logs", () => import("./LogsPage"), STAFF)];
