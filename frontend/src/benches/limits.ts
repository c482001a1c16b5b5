import type { Catalogue } from "../shared/catalogue";

export const LOOPS = ["open", "closed"] as const;

/** The passport's limits on the pumps that a bench can take. */
export const LIMITS = [
  { name: "least_flow", dimension: "flow" },
  { name: "most_flow", dimension: "flow" },
  { name: "most_pressure", dimension: "pressure" },
  { name: "most_power", dimension: "power" },
  { name: "most_speed", dimension: "speed" },
] as const;

export const unitsOf = ({ dimensions }: Catalogue, dimension: string) =>
  dimensions.find(({ id }) => id === dimension)?.units ?? [];
