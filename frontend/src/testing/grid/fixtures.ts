/** A small procedure and its readings, for the grid's tests. */
import type { FieldView } from "../../shared/catalogue";
import { dateFormats } from "../../shared/dates";
import type { Notation } from "./cells";
import type { Reading, Stored } from "./draft";

export const ME = 7;

function field(name: string, kind: FieldView["kind"], more: Partial<FieldView> = {}): FieldView {
  const plain = {
    symbol: "",
    help: "",
    dimension: null,
    unit: null,
    units: [],
    choices: [],
    required: false,
    measured: false,
  };
  return { name, label: name.toUpperCase(), kind, ...plain, ...more };
}

export const FLOW = field("flow", "quantity", { unit: "m3/h" });
export const SPEED = field("speed", "quantity", { unit: "rpm" });
export const COUNT = field("count", "integer");
export const REMARK = field("remark", "text");
export const NORMAL = field("normal", "boolean");
export const AT = field("at", "datetime");
export const SERIES = field("series", "choice", {
  choices: [
    { value: "rising", label: "Rising" },
    { value: "repeat", label: "Repeated" },
  ],
});
export const FIELDS = [FLOW, SPEED, COUNT, REMARK, NORMAL, AT, SERIES];

export function notationOf(language: Notation["language"]): Notation {
  return { language, dates: dateFormats(language, "Europe/Berlin"), yes: "Yes", no: "No" };
}

export function reading(row: number, values: Reading["values"], more: Partial<Reading> = {}): Reading {
  const at = "2026-03-02T10:00:00Z";
  const plain = {
    revision: 1,
    units: {},
    taken_at: at,
    created_at: at,
    excluded: null,
    withdrawn: false,
    reason: "",
    file: null,
    capture: null,
  };
  return { id: row, row, values, entered_by: { id: ME, label: "Me" }, ...plain, ...more };
}

export function storedAs(version: number, readings: Reading[], units: Stored["units"] = { flow: "L/s" }): Stored {
  return { version, fields: FIELDS, readings, units };
}
