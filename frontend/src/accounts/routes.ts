import { page } from "../app/routing";

export const routes = [page("/account", () => import("./AccountPage"))];
