import { useEffect, useEffectEvent } from "react";

import { api } from "../../api/client";
import { useWords } from "../../i18n";
import { same } from "../../shared/paths";
import { useServerForm } from "../../shared/useServerForm";
import common from "../../shared/words";
import { fetchWorkspace, useTest, type Workspace } from "../useWorkspace";

function setupOf({ test, settings, checklist, notes, channels }: Workspace) {
  return {
    version: test.version,
    bench_id: test.bench?.id ?? null,
    engineer_id: test.engineer?.id ?? null,
    settings,
    checklist,
    notes,
    // The test's own choice of instrument. With null, each reading has the one that the bench had at its time.
    channels: Object.fromEntries(
      channels.map(({ column, instrument, overridden }) => [column, overridden && instrument ? instrument.id : null]),
    ),
  };
}

type Setup = ReturnType<typeof setupOf>;

export function useSetupForm() {
  const c = useWords(common);
  const { workspace, params, write } = useTest();
  const stored = setupOf(workspace);

  /** Only what was changed is sent. If nobody else has changed that, newer readings are no conflict. */
  function save(values: Setup, base: Setup): Promise<Workspace> {
    const changed = (Object.keys(values) as (keyof Setup)[]).filter((part) => !same(values[part], base[part]));
    const undisturbed = changed.every((part) => same(base[part], stored[part]));
    const body = {
      ...Object.fromEntries(changed.map((part) => [part, values[part]])),
      ...(changed.includes("channels") && {
        channels: Object.fromEntries(
          Object.entries(values.channels).filter(([column, id]) => id !== base.channels[column]),
        ),
      }),
      version: undisturbed ? stored.version : base.version,
    };
    return write(api.PATCH("/api/v1/tests/{id}", { params, body }));
  }

  const form = useServerForm({
    initial: stored,
    save: (values): Promise<Workspace> => save(values, form.getInitialValues()),
    reload: async () => setupOf(await fetchWorkspace(params.path.id)),
    done: c("saved"),
  });

  function discard() {
    form.resetDirty(stored);
    form.setValues(stored);
    form.clearErrors();
  }
  const behind = !form.isDirty() && !same(form.values, stored);
  const catchUp = useEffectEvent(discard);
  useEffect(() => {
    if (behind) catchUp();
  }, [behind]);

  return { ...form, discard };
}

export type SetupForm = ReturnType<typeof useSetupForm>;
