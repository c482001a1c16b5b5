import { Loader, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { keepPreviousData, queryOptions, useQuery, useQueryClient } from "@tanstack/react-query";
import { type KeyboardEvent, useEffect, useId, useState } from "react";
import { useNavigate } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useHasRole } from "../shared/session";
import { useErrorText } from "../shared/states";
import words from "./search-words";

type Group = Schemas["HitGroup"];
type Kind = Group["kind"];
/** A hit, or without one the offer of more of its kind. */
interface Choice {
  kind: Kind;
  hit?: Schemas["Hit"];
}

const searchFor = (q: string, kind?: Kind) =>
  queryOptions({
    queryKey: ["search", q, kind],
    queryFn: () => (q ? call(api.GET("/api/v1/search", { params: { query: { q, kind } } })) : []),
    gcTime: 10_000,
  });

const choicesOf = ({ kind, hits, more }: Group, only?: Kind): Choice[] => [
  ...hits.map((hit) => ({ kind, hit })),
  ...(more && !only ? [{ kind }] : []),
];

export function SearchBox({ onDone }: { onDone: () => void }) {
  const t = useWords(words);
  const id = useId();
  const navigate = useNavigate();
  const client = useQueryClient();
  const errorText = useErrorText();
  const customer = useHasRole()("customer");
  const [{ text, only, place }, setState] = useState<{ text: string; only?: Kind; place: number }>({
    text: "",
    place: 0,
  });
  const typed = text.trim();
  const [q] = useDebouncedValue(typed, 150);
  const query = useQuery({ ...searchFor(q, only), placeholderData: keepPreviousData });
  const settled = q === typed && !query.isPlaceholderData && !query.isPending;
  const groups = (typed && query.data) || [];
  const choices = groups.flatMap((group) => choicesOf(group, only));

  useEffect(() => {
    document.getElementById(`${id}-${place}`)?.scrollIntoView({ block: "nearest" });
  }, [id, place]);

  function choose(choice: Choice | undefined) {
    if (!choice) return;
    if (!choice.hit) return setState({ text, only: choice.kind, place: 0 });
    onDone();
    void navigate(choice.hit.link);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.nativeEvent.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && choices.length) setState({ text, only, place: (place + step + choices.length) % choices.length });
    else if (event.key !== "Enter") return;
    else if (settled) choose(choices[place]);
    // A barcode scanner presses Enter before the answer has come. A failure shows through the query.
    else
      client.fetchQuery(searchFor(typed, only)).then(
        ([best]) => choose(best && choicesOf(best)[0]),
        () => undefined,
      );
    event.preventDefault();
  }

  function note(): string {
    if (query.error) return errorText(query.error);
    if (typed.length > 1 && settled && !choices.length) return t("nothing");
    if (only && groups[0]?.more) return t("narrow");
    return choices.length ? t("keys") : t(customer ? "hint.customer" : "hint");
  }

  return (
    <div className="search">
      <TextInput
        data-autofocus
        autoFocus
        role="combobox"
        size="lg"
        variant="unstyled"
        maxLength={80}
        autoComplete="off"
        spellCheck={false}
        aria-label={t("find")}
        aria-expanded={choices.length > 0}
        aria-controls={id}
        aria-activedescendant={choices.length ? `${id}-${place}` : undefined}
        placeholder={t("placeholder")}
        leftSection={<IconSearch size={18} />}
        rightSection={typed && !settled && <Loader size={14} />}
        value={text}
        onChange={({ currentTarget }) => setState({ text: currentTarget.value, place: 0 })}
        onKeyDown={onKeyDown}
      />
      <div id={id} role="listbox" aria-label={t("results")} onMouseDown={(event) => event.preventDefault()}>
        {groups.map(({ kind }) => (
          <div key={kind} role="group" aria-label={t(`kind.${kind}`)}>
            <div className="search-kind" aria-hidden>
              {t(`kind.${kind}`)}
            </div>
            {choices.map(
              (choice, index) =>
                choice.kind === kind && (
                  <div
                    key={index}
                    id={`${id}-${index}`}
                    role="option"
                    aria-selected={index === place}
                    onClick={() => choose(choice)}
                  >
                    {choice.hit && <strong>{choice.hit.title}</strong>}
                    {choice.hit?.fallen && <em>{t(choice.hit.fallen)}</em>}
                    <span>{choice.hit?.detail ?? t("more")}</span>
                  </div>
                ),
            )}
          </div>
        ))}
      </div>
      <Text role="status" size="xs" c={query.error ? "red" : "dimmed"}>
        {note()}
      </Text>
    </div>
  );
}
