import "./trace.css";

import { createContext, type ReactNode, use } from "react";
import { Link } from "react-router";

import { useWords } from "../i18n";
import type { UnitSystem } from "../testing/useWorkspace";
import words from "./words";

/** The address of the evaluation's traces, to which a number adds its key. */
export const TraceContext = createContext<string | null>(null);

export const tracesOf = (evaluationId: number, units: UnitSystem = "standard") =>
  `/evaluations/${evaluationId}/trace?${units === "standard" ? "" : `units=${units}&`}key=`;

interface TracedProps {
  trace?: string | null;
  tabIndex?: number;
  children: ReactNode;
}

/** A computed number, which opens its chain. Without a key, or outside a `TraceContext`, it is plain text. */
export function Traced({ trace, tabIndex, children }: TracedProps) {
  const t = useWords(words);
  const traces = use(TraceContext);
  if (!trace || !traces) return children;
  return (
    <Link className="traced" to={traces + encodeURIComponent(trace)} title={t("open")} tabIndex={tabIndex}>
      {children}
    </Link>
  );
}
