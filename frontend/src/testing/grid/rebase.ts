/** Carries a draft over to a newer version of the stored readings. */
import { entryOf, means } from "./cells";
import { type Draft, isFilled, keeping, type NewRow, type Reading, type Stored, typedColumns } from "./draft";

/** A save may reach the server though its answer is lost. Rows that arrived must not be sent a second time. */
function notYetStored(added: NewRow[], { readings, fields }: Stored, userId: number): NewRow[] {
  const earliest = Math.min(...added.map(({ sentAfter }) => sentAfter ?? Infinity));
  const arrived = readings.filter(({ row, entered_by }) => row > earliest && entered_by.id === userId);
  return added.filter(({ entries, sentAfter = Infinity }) => {
    const twin = arrived.findIndex(
      ({ row, values }) =>
        row > sentAfter && fields.every((field) => means(field, entries[field.name] ?? "", values[field.name])),
    );
    if (twin >= 0) arrived.splice(twin, 1);
    return twin < 0;
  });
}

/** Drops what is stored by now. An edited row that somebody withdrew comes back as a new one, so that nothing is lost. */
export function rebase(draft: Draft, stored: Stored, userId: number): Draft {
  if (stored.version <= draft.version) return draft;
  const standing = new Map(stored.readings.map((reading) => [String(reading.row), reading]));
  const next: Draft = {
    ...draft,
    version: stored.version,
    edits: {},
    added: notYetStored(draft.added, stored, userId),
  };
  for (const [row, { base, entries }] of Object.entries(draft.edits)) {
    const reading = standing.get(row);
    if (reading) {
      const differing = keeping(entries, (entry, name) =>
        stored.fields.some((field) => field.name === name && !means(field, entry, reading.values[name])),
      );
      if (isFilled({ entries: differing })) next.edits[reading.row] = { base, entries: differing };
    } else if (draft.marks[Number(row)] !== "withdraw") {
      const whole = Object.fromEntries(
        Object.entries({ ...base, ...entries }).map(([name, value]) => [name, entryOf(value)]),
      );
      next.added.push({ key: next.nextKey--, entries: keeping(whole, Boolean) });
    }
  }
  next.days = keeping(draft.days, (_, row) => standing.has(row));
  next.marks = keeping(
    draft.marks,
    (mark, row) => standing.has(row) && mark !== (standing.get(row)?.excluded ? "exclude" : "include"),
  );
  const typed = typedColumns(next);
  next.units = {};
  for (const [name, { unit, was }] of Object.entries(draft.units)) {
    const now = stored.units[name];
    if (now === unit) next.units[name] = { unit, was: now };
    else if (now === was || typed.has(name)) next.units[name] = { unit, was };
  }
  return next;
}

export function markSent(draft: Draft, { readings }: Stored): Draft {
  const last = readings.at(-1)?.row ?? 0;
  return { ...draft, added: draft.added.map((row) => ({ ...row, sentAfter: row.sentAfter ?? last })) };
}

/** What is left of `now` once `sent` is stored: whatever was typed while the request was on its way. */
export function afterSaving(now: Draft, sent: Draft, readings: Reading[]): Draft {
  const sentRows = sent.added.filter(isFilled);
  const firstNew = readings.length - sentRows.length;
  const became = new Map(sentRows.map(({ key }, index) => [key, readings[firstNew + index]]));
  const edits = { ...now.edits };
  for (const { row, values } of readings) {
    const edit = edits[row];
    if (edit && row in sent.edits) edits[row] = { ...edit, base: values };
  }
  const added = now.added.filter(({ key, entries }) => {
    const reading = became.get(key);
    if (reading) {
      const cleared = Object.fromEntries(Object.keys(reading.values).map((name) => [name, ""]));
      edits[reading.row] = { base: reading.values, entries: { ...cleared, ...entries } };
    }
    return !reading && isFilled({ entries });
  });
  const days = keeping(now.days, (day, row) => sent.days[Number(row)] !== day);
  return { ...now, version: sent.version, edits, added, days };
}
