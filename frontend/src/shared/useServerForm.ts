import { useForm, type UseFormReturnType } from "@mantine/form";
import { useMutation } from "@tanstack/react-query";
import { type SyntheticEvent, useId, useState } from "react";

import { ApiError, type FieldError } from "../api/client";
import { useWords } from "../i18n";
import { notifyDone, useRefresh } from "./actions";
import { type Clash, getAt, merge, same } from "./paths";
import words from "./words";

export interface ServerFormOptions<Values, Result> {
  /** For an edit, include the item's `version`. */
  initial: Values;
  save: (values: Values) => Promise<Result>;
  onSaved?: (result: Result) => void;
  /** Fetches the values as they are stored now, after someone else has saved first. */
  reload?: () => Promise<Values>;
  /** Paths that must not be left empty. */
  required?: string[];
  /** Further checks before sending: messages by path. */
  check?: (values: Values) => Record<string, string>;
  /** A notice to show once saved. */
  done?: string;
}

/** The input for a path, or for the nearest part of the form that holds it. */
function inputAt(formId: string, path: string): HTMLElement | undefined {
  const inputs = [...(document.getElementById(formId)?.querySelectorAll<HTMLElement>("[data-path]") ?? [])];
  return inputs
    .filter(({ dataset }) => `${path}.`.startsWith(`${dataset.path}.`))
    .toSorted((a, b) => (b.dataset.path?.length ?? 0) - (a.dataset.path?.length ?? 0))[0];
}

function labelAt(formId: string, path: string): string {
  const input = inputAt(formId, path);
  const label =
    input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement ? input.labels?.[0] : undefined;
  return (label?.textContent ?? input?.ariaLabel ?? "").replace(/\s*\*$/, "");
}

/**
 * A Mantine form that the server judges. Its refusals appear at their fields, and nothing typed is ever lost.
 * Draw it with `Form` or `FormModal`.
 */
export function useServerForm<Values extends object, Result>(options: ServerFormOptions<Values, Result>) {
  const t = useWords(words);
  const id = useId();
  const refresh = useRefresh();
  const form: UseFormReturnType<Values & Record<string, unknown>> = useForm<Values & Record<string, unknown>>({
    initialValues: options.initial as Values & Record<string, unknown>,
    // A mark goes as soon as its value changes, and no sooner.
    onValuesChange: (values, previous) =>
      form.setErrors((errors) =>
        Object.fromEntries(Object.entries(errors).filter(([path]) => same(getAt(values, path), getAt(previous, path)))),
      ),
  });
  const [unplaced, setUnplaced] = useState<FieldError[]>([]);
  const [clashes, setClashes] = useState<(Clash & { label: string })[] | null>(null);

  function showErrors(errors: FieldError[]) {
    const placed = errors.map((error) => ({ error, input: error.field ? inputAt(id, error.field) : undefined }));
    const messages: Record<string, string> = {};
    for (const { error, input } of placed) {
      const path = input?.dataset.path;
      if (path) messages[path] = [messages[path], error.message].join(" ").trim();
    }
    form.setErrors(messages);
    setUnplaced(placed.filter(({ input }) => !input).map(({ error }) => error));
    const first = placed.find(({ input }) => input)?.input;
    first?.scrollIntoView({ block: "center" });
    // Focus would open a picker's list over its own message.
    if (!first?.hasAttribute("aria-haspopup")) first?.focus({ preventScroll: true });
  }

  const saving = useMutation({
    mutationFn: options.save,
    gcTime: 0,
    onError: (error) => showErrors(error instanceof ApiError ? error.errors : []),
    onSuccess: async (result, sent) => {
      await refresh();
      form.resetDirty(sent as typeof form.values);
      if (options.done) notifyDone(options.done);
      options.onSaved?.(result);
    },
  });

  const reloading = useMutation({
    mutationFn: async () => options.reload?.(),
    onSuccess: (newer) => {
      if (!newer) return;
      const merged = merge(form.getInitialValues(), form.getValues(), newer);
      form.resetDirty(newer as typeof form.values);
      form.setValues(merged.value as typeof form.values);
      form.clearErrors();
      setClashes(merged.clashes.map((clash) => ({ ...clash, label: labelAt(id, clash.path) })));
      saving.reset();
    },
  });

  function submit(event?: SyntheticEvent) {
    event?.preventDefault();
    // React passes a dialogue's events up to a form that opened it.
    event?.stopPropagation();
    if (saving.isPending) return;
    const values = form.getValues();
    const empty = (options.required ?? []).filter((path) => String(getAt(values, path) ?? "").trim() === "");
    const faults = {
      ...options.check?.(values),
      ...Object.fromEntries(empty.map((path) => [path, t("form.required")])),
    };
    showErrors(Object.entries(faults).map(([field, message]) => ({ field, message })));
    setClashes(null);
    saving.reset();
    reloading.reset();
    if (Object.keys(faults).length === 0) saving.mutate(values);
  }

  return {
    ...form,
    /** Props for an input: its value, its error, and the mark of a required field. */
    field: (path: string) => ({ ...form.getInputProps(path), required: options.required?.includes(path) }),
    /** Props for a `FieldSection` whose values stand at `path`. */
    section: (path: string) => ({
      path,
      errors: form.errors,
      value: getAt(form.values, path),
      onChange: (value: Record<string, unknown>) => form.setFieldValue(path, value as never),
    }),
    server: {
      id,
      submit,
      pending: saving.isPending,
      error: reloading.error ?? saving.error,
      unplaced,
      clashes,
      marked: Object.keys(form.errors).length > 0,
      isUnsaved: () => form.isDirty(),
      loadNewer:
        options.reload && saving.error instanceof ApiError && saving.error.isStale
          ? () => reloading.mutate()
          : undefined,
    },
  };
}

export type ServerForm<Values extends object> = ReturnType<typeof useServerForm<Values, unknown>>;
