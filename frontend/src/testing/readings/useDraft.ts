import { useWindowEvent } from "@mantine/hooks";
import { useEffect, useMemo, useState } from "react";

import { useDates } from "../../shared/dates";
import { countChanges, type Draft, EMPTY_DRAFT, type Stored } from "../grid/draft";
import { rebase } from "../grid/rebase";

const MOST_UNDOS = 200;

function parse(text: string | null): Draft {
  try {
    return { ...EMPTY_DRAFT, ...(JSON.parse(text ?? "{}") as Partial<Draft>) };
  } catch {
    return EMPTY_DRAFT;
  }
}

function keep(key: string, text: string | null) {
  try {
    if (text) localStorage.setItem(key, text);
    else localStorage.removeItem(key);
  } catch {
    // The browser's store is full. The draft is still on the page, and leaving still warns.
  }
}

const afresh = (present: Draft) => ({ past: [] as Draft[], present, future: [] as Draft[] });

/** The unsaved readings, with undo. The browser keeps them over a reload, and its tabs share them. */
export function useDraft(storageKey: string, stored: Stored, userId: number) {
  const dates = useDates();
  const [history, setHistory] = useState(() => afresh(parse(localStorage.getItem(storageKey))));
  const [restored] = useState(history.present);
  const draft = useMemo(() => rebase(history.present, stored, userId), [history.present, stored, userId]);
  const changes = useMemo(() => countChanges(draft, stored), [draft, stored]);

  // Writing another tab's draft back could overwrite what has been typed there since.
  const [adopted, setAdopted] = useState<Draft>();
  const echoes = history.present === adopted;
  useEffect(() => {
    if (!echoes) keep(storageKey, changes > 0 ? JSON.stringify(draft) : null);
  }, [storageKey, draft, changes, echoes]);
  useWindowEvent("storage", ({ key, newValue }) => {
    if (key !== storageKey) return;
    const theirs = { ...parse(newValue) };
    setAdopted(theirs);
    setHistory(afresh(theirs));
  });

  return {
    draft,
    changes,
    /** The changes come from an earlier visit. */
    restored: changes > 0 && history.present === restored,
    canUndo: history.past.length > 0,
    canRedo: history.future.length > 0,
    change: (alter: (draft: Draft) => Draft, amend = false) =>
      setHistory(({ past, present }) => ({
        past: amend && past.length > 0 ? past : [...past.slice(-MOST_UNDOS), present],
        present: alter({
          ...rebase(present, stored, userId),
          ...(present.added.length === 0 && { typedOn: dates.today() }),
        }),
        future: [],
      })),
    /** A change that cannot be undone, and before which nothing can. */
    reset: (alter: (draft: Draft) => Draft) => setHistory(({ present }) => afresh(alter(present))),
    /** A change that is not the person's, and so applies to every step of the history. */
    annotate: (alter: (draft: Draft) => Draft) =>
      setHistory(({ past, present, future }) => ({
        past: past.map(alter),
        present: alter(present),
        future: future.map(alter),
      })),
    undo: () =>
      setHistory((now) => {
        const present = now.past.at(-1);
        return present ? { past: now.past.slice(0, -1), present, future: [now.present, ...now.future] } : now;
      }),
    redo: () =>
      setHistory((now) => {
        const [present, ...future] = now.future;
        return present ? { past: [...now.past, now.present], present, future } : now;
      }),
  };
}
