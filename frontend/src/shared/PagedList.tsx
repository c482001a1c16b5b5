import { Button, Group, Text } from "@mantine/core";
import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";

import type { Page } from "../api/client";
import { ListExport } from "../exports/ListExport";
import { useWords } from "../i18n";
import { type Column, DataTable, type DataTableProps } from "./DataTable";
import { Failed, Loaded, useErrorText } from "./states";
import words from "./words";

export interface PagedProps<Item> {
  queryKey: readonly unknown[];
  load: (cursor: string | undefined) => Promise<Page<Item>>;
  empty: ReactNode;
  /** Milliseconds between refreshes, for lists that others change. */
  refetchInterval?: number;
}

/** Items fetched a page at a time, with their loading, empty and failed states. */
export function Paged<Item>({
  queryKey,
  load,
  empty,
  refetchInterval,
  exported,
  children,
}: PagedProps<Item> & {
  /** The columns of its export. */
  exported?: Column<Item>[];
  children: (items: Item[]) => ReactNode;
}) {
  const t = useWords(words);
  const errorText = useErrorText();
  const query = useInfiniteQuery({
    queryKey: ["paged", ...queryKey],
    queryFn: ({ pageParam }) => load(pageParam),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next ?? undefined,
    placeholderData: keepPreviousData,
    refetchInterval,
  });
  return (
    <Loaded query={query}>
      {({ pages }) => {
        const items = pages.flatMap((page) => page.items);
        if (items.length === 0) return query.error ? <Failed error={query.error} retry={query.refetch} /> : empty;
        return (
          <div aria-busy={query.isPlaceholderData} style={{ opacity: query.isPlaceholderData ? 0.55 : 1 }}>
            {children(items)}
            {exported && <ListExport load={load} columns={exported} />}
            {(query.hasNextPage || query.error) && (
              <Group justify="center" p="xs" style={{ borderTop: "1px solid var(--line)" }}>
                {query.error && (
                  <Text c="red" role="alert">
                    {errorText(query.error)}
                  </Text>
                )}
                {query.hasNextPage && (
                  <Button
                    variant="subtle"
                    size="xs"
                    loading={query.isFetchingNextPage}
                    onClick={() => void query.fetchNextPage()}
                  >
                    {t("list.more")}
                  </Button>
                )}
              </Group>
            )}
          </div>
        );
      }}
    </Loaded>
  );
}

/** A paged table, for a panel on some item's page. */
export function PagedList<Item extends { id: number }>({
  columns,
  link,
  sort,
  onSort,
  ...paged
}: PagedProps<Item> & Omit<DataTableProps<Item>, "items" | "exported">) {
  return (
    <Paged {...paged} exported={columns}>
      {(items) => <DataTable items={items} columns={columns} link={link} sort={sort} onSort={onSort} />}
    </Paged>
  );
}
