import { page } from "../app/routing";

export const routes = [page("/notices", () => import("./NoticesPage"))];
