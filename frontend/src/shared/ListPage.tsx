import { Box, Button, Checkbox, Group, Select, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconFilterOff, IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { useLocation, useNavigate } from "react-router";

import type { Page as ItemPage } from "../api/client";
import { ListExport } from "../exports/ListExport";
import { useWords } from "../i18n";
import { type Column, DataTable, type Sorting } from "./DataTable";
import { Page, type PageProps, Panel } from "./layout";
import { Paged } from "./PagedList";
import { Picker, type PickerSource } from "./Picker";
import { Empty } from "./states";
import words from "./words";

const LARGEST_PAGE = 200;

/** A filter's `name` is its parameter, both in the address and in the request. */
export interface Filter {
  name: string;
  render: (value: string | null, onChange: (value: string | null) => void) => ReactNode;
}

export function choiceFilter(name: string, label: string, data: { value: string; label: string }[]): Filter {
  return {
    name,
    render: (value, onChange) => (
      <Select
        w={190}
        aria-label={label}
        placeholder={label}
        clearable
        searchable={data.length > 8}
        comboboxProps={{ width: 300, position: "bottom-start" }}
        data={data}
        value={value}
        onChange={onChange}
      />
    ),
  };
}

export function pickerFilter<Item extends { id: number }>(
  name: string,
  label: string,
  source: PickerSource<Item>,
): Filter {
  return {
    name,
    render: (value, onChange) => (
      <Picker
        w={200}
        source={source}
        aria-label={label}
        placeholder={label}
        comboboxProps={{ width: 300, position: "bottom-start" }}
        value={value ? Number(value) : null}
        onChange={(id) => onChange(id === null ? null : String(id))}
      />
    ),
  };
}

export function flagFilter(name: string, label: string): Filter {
  return {
    name,
    render: (value, onChange) => (
      <Checkbox
        mx={6}
        label={label}
        checked={value === "true"}
        onChange={({ currentTarget }) => onChange(currentTarget.checked ? "true" : null)}
      />
    ),
  };
}

export function dateFilter(name: string, label: string): Filter {
  return {
    name,
    render: (value, onChange) => (
      <Group component="label" gap={6} ml={6} c="dimmed" wrap="nowrap">
        {label}
        <TextInput
          type="date"
          max="9999-12-31"
          value={value ?? ""}
          onChange={({ currentTarget }) => onChange(currentTarget.value)}
        />
      </Group>
    ),
  };
}

/** The address's parameters. Inputs read them from state, because the address itself follows a moment later. */
export function useAddressState() {
  const { search } = useLocation();
  const navigate = useNavigate();
  const [state, setState] = useState({ seen: search, search });
  if (state.seen !== search) setState({ seen: search, search: window.location.search });

  function update(changes: Record<string, string | null>) {
    const params = new URLSearchParams(state.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value) params.set(name, value);
      else params.delete(name);
    }
    setState({ seen: search, search: params.toString() });
    void navigate({ search: params.toString() }, { replace: true, preventScrollReset: true });
  }
  return [new URLSearchParams(state.search), update] as const;
}

/** `q`, `sort`, `cursor` and the filters that are set. It can be passed as any list request's `query`. */
export type ListQuery = Record<string, never>;

interface ListPageProps<Item> extends Omit<PageProps, "children"> {
  queryKey: string;
  load: (query: ListQuery) => Promise<ItemPage<Item>>;
  columns: Column<Item>[];
  /** Draws the items, where `columns` cannot. They then serve only the export. */
  table?: (items: Item[], sorting: Sorting) => ReactNode;
  link?: (item: Item) => string;
  filters?: Filter[];
  defaultSort?: string;
  /** Names what the search looks in. */
  searchHint?: string;
  /** Shown while there is nothing at all: an `Empty` that says how to begin. */
  empty: ReactNode;
  refetchInterval?: number;
  children?: ReactNode;
}

/** A page that searches, filters, sorts, pages and exports a list, and keeps all that in its address. */
export function ListPage<Item extends { id: number }>({
  queryKey,
  load,
  columns,
  table,
  link,
  filters = [],
  defaultSort,
  searchHint,
  empty,
  refetchInterval,
  children,
  ...page
}: ListPageProps<Item>) {
  const t = useWords(words);
  const [params, update] = useAddressState();
  const text = params.get("q") ?? "";
  const [q] = useDebouncedValue(text.trim(), 200);
  const sort = params.get("sort") ?? defaultSort;
  const set = filters.filter(({ name }) => params.get(name));
  const query = { ...Object.fromEntries(set.map(({ name }) => [name, params.get(name)])), q: q || undefined, sort };
  const sorting = { sort, onSort: (next: string) => update({ sort: next }) };
  const narrowed = Boolean(text || q) || set.length > 0;
  const clear = () => update({ q: null, ...Object.fromEntries(filters.map(({ name }) => [name, null])) });

  return (
    <Page {...page}>
      {children}
      <Panel flush>
        <Group gap="xs" p="sm" role="search" style={{ borderBottom: "1px solid var(--line)" }}>
          <TextInput
            type="search"
            flex="1 1 13rem"
            maw={340}
            maxLength={200}
            aria-label={t("list.search")}
            placeholder={searchHint ?? t("list.search")}
            leftSection={<IconSearch size={16} />}
            value={text}
            onChange={({ currentTarget }) => update({ q: currentTarget.value })}
          />
          {filters.map(({ name, render }) => (
            <Box key={name}>{render(params.get(name), (value) => update({ [name]: value }))}</Box>
          ))}
          {narrowed && (
            <Button variant="subtle" color="gray" leftSection={<IconFilterOff size={16} />} onClick={clear}>
              {t("clear")}
            </Button>
          )}
          <ListExport
            name={page.title}
            columns={columns}
            load={(cursor) => load({ ...query, cursor, limit: LARGEST_PAGE } as unknown as ListQuery)}
          />
        </Group>
        <Paged
          queryKey={[queryKey, query]}
          load={(cursor) => load({ ...query, cursor } as unknown as ListQuery)}
          refetchInterval={refetchInterval}
          empty={narrowed ? <Empty icon={IconSearch} title={t("list.noMatch")} hint={t("list.noMatch.hint")} /> : empty}
        >
          {(items) => table?.(items, sorting) ?? <DataTable items={items} columns={columns} link={link} {...sorting} />}
        </Paged>
      </Panel>
    </Page>
  );
}
