import { Button, Group } from "@mantine/core";
import { type ReactNode, use, useEffect, useRef, useState } from "react";
import { createPortal, flushSync } from "react-dom";

import { api, multipart, type Page } from "../api/client";
import { useLanguage, useWords } from "../i18n";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { PanelHead } from "../shared/layout";
import { type Series, textsOf, typed, withUnit } from "./cells";
import { ExportMenu, type Format } from "./ExportMenu";
import words from "./words";

/** As many as the server takes. */
const MOST_ROWS = 200_000;

interface ListExportProps<Item> {
  /** The list's own request, so that the file holds what the list does and no more. */
  load: (cursor: string | undefined) => Promise<Page<Item>>;
  columns: Column<Item>[];
  /** Gives it a labelled button. Without it, it takes its panel's title and stands in that heading. */
  name?: string;
}

/** Fetches every page of a list, draws its cells out of sight and has the server write their words as a file. */
export function ListExport<Item>({ load, columns, name }: ListExportProps<Item>) {
  const t = useWords(words);
  const language = useLanguage();
  const dates = useDates();
  const head = use(PanelHead);
  const [stage] = useState(() => document.createElement("div"));
  const [drawn, setDrawn] = useState<ReactNode>(null);
  const [fetched, setFetched] = useState(0);
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function gather(signal: AbortSignal): Promise<Series[]> {
    const found = columns.map((column) => ({
      column,
      texts: new Map<string, string[]>(),
      values: [] as (number | null)[],
    }));
    let cursor: string | undefined;
    let count = 0;
    do {
      const { items, next } = await load(cursor);
      signal.throwIfAborted();
      if (count + items.length > MOST_ROWS) throw new RangeError(t("tooMany", { limit: MOST_ROWS }));
      const cells = columns.flatMap((column) => items.map((item) => column.render(item)));
      flushSync(() => setDrawn(cells.map((cell, index) => <div key={index}>{cell}</div>)));
      const elements = [...stage.children];
      for (const [index, { column, texts, values }] of found.entries()) {
        const other = t("details", { column: column.label });
        values.push(...items.map((item) => column.exact?.value(item) ?? null));
        for (const [row, cell] of elements.slice(index * items.length, (index + 1) * items.length).entries()) {
          for (const [key, text] of textsOf(cell, other)) {
            const known = texts.get(key) ?? [];
            known[count + row] = text;
            texts.set(key, known);
          }
        }
      }
      count += items.length;
      cursor = next ?? undefined;
      setFetched(cursor ? count : 0);
    } while (cursor);

    return found.flatMap(({ column: { label, numeric = false, exact }, texts, values }) =>
      [...(texts.size > 0 ? texts : new Map([["", []]]))].flatMap(([key, some]): Series[] => {
        if (!key && exact) return [{ header: withUnit(label, exact.unit), cells: values }];
        if ((key || !label) && !some.some(Boolean)) return [];
        const all = Array.from({ length: count }, (_, row) => some[row] ?? "");
        return [typed(key || label, all, numeric && !key, language, dates.timeZone)];
      }),
    );
  }

  async function request(format: Format) {
    running.current = new AbortController();
    const { signal } = running.current;
    try {
      const series = await gather(signal);
      const table = {
        name: `${(name ?? head?.title ?? t("list")).slice(0, 100)} ${dates.today()}`,
        headers: series.map(({ header }) => header),
        rows: series[0]?.cells.map((_, row) => series.map(({ cells }) => cells[row])),
      };
      return await api.POST("/api/v1/exports/table", {
        params: { query: { format } },
        body: { file: new Blob([JSON.stringify(table)]) as never },
        bodySerializer: multipart,
        parseAs: "blob",
        signal,
      });
    } finally {
      setDrawn(null);
      setFetched(0);
    }
  }

  const stop = fetched > 0 && (
    <Button variant="subtle" color="gray" size="xs" onClick={() => running.current?.abort()}>
      {t("progress", { rows: fetched })}
    </Button>
  );
  const menu = <ExportMenu request={request} hint={t("list.hint")} label={name && t("export")} />;
  return (
    <>
      {head && !name ? (
        <>
          {head.slot && createPortal(stop, head.slot)}
          {menu}
        </>
      ) : (
        <Group gap="xs" ml="auto" justify="flex-end">
          {stop}
          {menu}
        </Group>
      )}
      {createPortal(drawn, stage)}
    </>
  );
}
