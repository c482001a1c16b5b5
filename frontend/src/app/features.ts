import type { FeatureRoutes } from "./routing";

export const FEATURES = Object.values(import.meta.glob<FeatureRoutes>("../*/routes.{ts,tsx}", { eager: true }));
