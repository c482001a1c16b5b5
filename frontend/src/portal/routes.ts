import { page } from "../app/routing";

export const routes = [page("/witnessing/:id", () => import("./WitnessPage"), ["customer"])];
