import type { ReactNode } from "react";
import { useParams } from "react-router";

import { type Catalogue, useCatalogue } from "./catalogue";
import type { PickerSource } from "./Picker";
import { Loaded, Loading } from "./states";
import { useItem } from "./useItem";

interface Props<Item extends { id: number }> {
  source: PickerSource<Item>;
  children: (catalogue: Catalogue, item?: Item) => ReactNode;
}

function Stored<Item extends { id: number }>({ source, children, catalogue }: Props<Item> & { catalogue: Catalogue }) {
  const query = useItem(source);
  // A form takes its values once, so it must not start from an old copy in the cache.
  if (!query.isFetchedAfterMount) return <Loading />;
  return <Loaded query={query}>{(item) => children(catalogue, item)}</Loaded>;
}

/** Fetches what a form page needs: the catalogue, and the item to edit if the address names one. */
export function FormPageLoader<Item extends { id: number }>(props: Props<Item>) {
  const { id } = useParams();
  return (
    <Loaded query={useCatalogue()}>
      {(catalogue) => (id ? <Stored {...props} catalogue={catalogue} /> : props.children(catalogue))}
    </Loaded>
  );
}
