import { useMutation } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { api, ApiError } from "../../api/client";
import { entryAt, type GridRow, unitChanges } from "../grid/draft";
import { afterSaving, markSent, rebase } from "../grid/rebase";
import { correctionsOf, type Place, requestOf, unreadable } from "../grid/request";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";

interface Refusal extends Place {
  message: string;
  /** What was refused. The refusal lapses once this is changed. */
  of: string;
}

const contentOf = (row: GridRow | undefined, column?: string) =>
  row && column ? entryAt(row, column) : JSON.stringify(row?.entries);

export function useSaving({ draft, stored, rows, changes, annotate, reset, goTo }: Readings) {
  const { params, write, workspace } = useTest();
  const [asksReason, setAsksReason] = useState(false);
  const [reason, setReason] = useState("");
  const [held, setHeld] = useState(false);
  const [refused, setRefused] = useState<{ cells: Refusal[]; others: string[] }>({ cells: [], others: [] });
  const faults = useMemo(() => unreadable(draft, stored), [draft, stored]);
  const unitClashes = unitChanges(draft, stored).filter(({ clash }) => clash);

  const sending = useMutation({
    mutationFn: async (given: string) => {
      const { body, placeOf } = requestOf(draft, stored, given);
      annotate((step) => markSent(step, stored));
      try {
        await write(api.POST("/api/v1/tests/{id}/readings", { params, body }), ({ readings, units, test }) =>
          reset((now) =>
            rebase(afterSaving(now, draft, readings), { ...stored, readings, units, version: test.version }, 0),
          ),
        );
        setReason("");
      } catch (error) {
        const errors = error instanceof ApiError ? error.errors : [];
        if (!given && errors.some(({ field }) => field === "reason")) return setAsksReason(true);
        const cells = errors.flatMap((one) => {
          const place = placeOf(one);
          return place
            ? [
                {
                  ...place,
                  message: one.message,
                  of: contentOf(
                    rows.find(({ key }) => key === place.key),
                    place.column,
                  ),
                },
              ]
            : [];
        });
        setRefused({
          cells,
          others: [...new Set(errors.filter((one) => !placeOf(one)).map(({ message }) => message))],
        });
        if (cells[0]) goTo(cells[0]);
        throw error;
      }
    },
  });

  function send(given: string) {
    setAsksReason(false);
    setRefused({ cells: [], others: [] });
    sending.mutate(given);
  }

  return {
    /** Saves, or first shows what cannot be read, or first asks for the reason of a correction. */
    save() {
      if (changes === 0 || sending.isPending || !workspace.editable) return;
      sending.reset();
      setHeld(faults.length > 0);
      if (faults[0]) goTo(faults[0]);
      else if (unitClashes.length > 0) return;
      else if (correctionsOf(draft, stored).length > 0) setAsksReason(true);
      else send("");
    },
    pending: sending.isPending,
    error: changes > 0 ? sending.error : null,
    /** Saving was tried while cells could not be read. */
    held: held && faults.length > 0,
    faults,
    unitClashes,
    refusedCells: refused.cells.filter(
      ({ key, column, of }) =>
        of ===
        contentOf(
          rows.find((row) => row.key === key),
          column,
        ),
    ),
    refusals: refused.others,
    reasonDialog: asksReason
      ? { reason, setReason, send: () => send(reason.trim()), close: () => setAsksReason(false) }
      : null,
  };
}

export type Saving = ReturnType<typeof useSaving>;
