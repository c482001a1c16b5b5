/** The address of the list behind a figure. */
export function listAt(path: string, filters: Record<string, string | number | boolean | undefined>): string {
  const set = Object.entries(filters).filter(([, value]) => value !== undefined);
  return `${path}?${new URLSearchParams(set.map(([name, value]) => [name, String(value)]))}`;
}
