import type { Schemas } from "../api/client";
import type { Role } from "../shared/session";
import type { Choices } from "../testing/importing/choices";

export type Summary = Schemas["ImportSummary"];
export type Register = Summary["register"];

export interface RegisterChoices extends Choices {
  skip_known?: boolean;
  procedure?: string | null;
  without_curves?: boolean;
}

/** In the order in which they refer to each other. */
export const REGISTERS: Record<Register, { roles: Role[]; list: string }> = {
  customers: { roles: ["manager"], list: "/customers" },
  pump_models: { roles: ["manager"], list: "/pump-models" },
  pumps: { roles: ["manager"], list: "/pumps" },
  instruments: { roles: ["manager", "engineer"], list: "/instruments" },
  certificates: { roles: ["manager", "engineer"], list: "/instruments" },
  past_tests: { roles: ["manager", "engineer"], list: "/past-tests" },
};

export const isRunning = ({ state }: Summary) => state === "checking" || state === "importing";
