import { page } from "../app/routing";
import { STAFF } from "../shared/session";

export const routes = [page("/evaluations/:id/trace", () => import("./TracePage"), STAFF)];
