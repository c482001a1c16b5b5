import { page } from "../app/routing";

export const routes = [
  page("/api-tokens", () => import("./TokensPage"), ["admin"]),
  page("/api-docs", () => import("./ApiDocsPage")),
];
