import type { Schemas } from "../api/client";
import type { FieldView } from "../shared/catalogue";

export type Trace = Schemas["TraceOut"];

/** What took some readings of one column. Without `channel`, no instrument is known for them. */
export interface Source {
  field: FieldView;
  readings: Trace["readings"];
  count: number;
  channel?: Trace["channels"][number];
}

export function sourcesOf({ channels, readings }: Trace, fields: FieldView[]): Source[] {
  return fields.flatMap((field) => {
    const own = channels.filter(({ column }) => column === field.name);
    const filled = readings.filter(({ values }) => values[field.name] != null);
    const orphans = filled.filter(({ row }) => !own.some(({ rows }) => rows.includes(row)));
    return [
      ...own.map((channel) => ({
        field,
        channel,
        count: channel.rows.length,
        readings: filled.filter(({ row }) => channel.rows.includes(row)),
      })),
      ...(field.measured && orphans.length > 0 ? [{ field, count: orphans.length, readings: orphans }] : []),
    ];
  });
}

/** Why a source's readings are not traceable, if they are not. */
export function gapOf({ channel }: Source) {
  if (!channel) return "instrument";
  if (!channel.chain) return "certificate";
  if (!channel.chain.traceable) return "standard";
  return channel.in_service ? undefined : "service";
}
