/** Reading, writing and comparing nested form values by dotted paths. */

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** A key may itself hold dots, as a procedure's id does. */
export function getAt(tree: unknown, path: string): unknown {
  if (!isRecord(tree) && !Array.isArray(tree)) return undefined;
  const [key, child] = Object.entries(tree).find(([name]) => `${path}.`.startsWith(`${name}.`)) ?? [];
  return key === undefined || key === path ? child : getAt(child, path.slice(key.length + 1));
}

/** A copy with one value replaced. An empty value removes its key, and any section that this leaves empty. */
export function setAt(tree: unknown, path: string, value: unknown): Record<string, unknown> {
  const [key = "", ...rest] = path.split(".");
  const source = isRecord(tree) ? tree : {};
  const child = rest.length ? setAt(source[key], rest.join("."), value) : value;
  const { [key]: replaced, ...others } = source;
  const empty = child == null || child === "" || (isRecord(child) && Object.keys(child).length === 0);
  return empty ? others : { ...source, [key]: child };
}

export function same(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => same(item, b[i]));
  if (isRecord(a) && isRecord(b)) return Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));
  return Object.is(a ?? null, b ?? null);
}

export interface Clash {
  path: string;
  theirs: unknown;
}

/** Lays the user's edits of `base` over a newer version. Where both changed a value, the user's stays and the clash is listed. */
export function merge(base: unknown, mine: unknown, theirs: unknown, path = ""): { value: unknown; clashes: Clash[] } {
  if (same(base, mine)) return { value: theirs, clashes: [] };
  if (same(base, theirs) || same(mine, theirs)) return { value: mine, clashes: [] };
  if (!isRecord(mine) || !isRecord(theirs)) return { value: mine, clashes: [{ path, theirs }] };
  const parts = Object.keys({ ...theirs, ...mine }).map((key) => ({
    key,
    ...merge(isRecord(base) ? base[key] : undefined, mine[key], theirs[key], path ? `${path}.${key}` : key),
  }));
  return {
    value: Object.fromEntries(parts.filter(({ value }) => value !== undefined).map(({ key, value }) => [key, value])),
    clashes: parts.flatMap(({ clashes }) => clashes),
  };
}
