import { useNavigate } from "react-router";

import { useWords } from "../i18n";
import { type ServerFormOptions, useServerForm } from "./useServerForm";
import words from "./words";

interface ItemFormOptions<Item, Values> extends Pick<ServerFormOptions<Values, Item>, "required" | "check" | "done"> {
  /** Absent for a new one. */
  item?: Item;
  source: { get: (id: number) => Promise<Item> };
  values: (item?: Item) => Values;
  create: (values: Values) => Promise<Item>;
  update: (params: { path: { id: number } }, values: Values & { version: number }) => Promise<Item>;
  /** The page to open for a new item. */
  link?: (item: Item) => string;
  onSaved?: (item: Item) => void;
}

/** A `useServerForm` that creates an item or edits one, and carries its version. */
export function useItemForm<Item extends { id: number; version: number }, Values extends object>({
  item,
  source,
  values,
  create,
  update,
  link,
  onSaved,
  ...options
}: ItemFormOptions<Item, Values>) {
  const t = useWords(words);
  const navigate = useNavigate();
  const versioned = (stored?: Item) => ({ ...values(stored), version: stored?.version ?? 0 });
  return useServerForm({
    done: t("saved"),
    ...options,
    initial: versioned(item),
    save: ({ version, ...rest }) =>
      item ? update({ path: { id: item.id } }, { ...(rest as Values), version }) : create(rest as Values),
    reload: item && (async () => versioned(await source.get(item.id))),
    onSaved: (saved) => {
      onSaved?.(saved);
      if (!item && link) void navigate(link(saved));
    },
  });
}
