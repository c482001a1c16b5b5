import { Group, Pagination } from "@mantine/core";
import { useState } from "react";

/** One page of a list that is all in memory but too long to draw, and the control that turns the pages. */
export function usePaging<Item>(all: Item[], size = 50) {
  const [wanted, setPage] = useState(1);
  const total = Math.ceil(all.length / size);
  const page = Math.max(1, Math.min(wanted, total));
  return {
    items: all.slice((page - 1) * size, page * size),
    pager: total > 1 && (
      <Group justify="center" p="xs">
        <Pagination size="sm" withControls={false} total={total} value={page} onChange={setPage} />
      </Group>
    ),
  };
}
