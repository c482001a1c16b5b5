import { Button, Checkbox, Group, Select, Table, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { useState } from "react";

import { api, call, type Query } from "../api/client";
import { useWords } from "../i18n";
import { Panel } from "../shared/layout";
import { useAddressState } from "../shared/ListPage";
import { Paged } from "../shared/PagedList";
import { useHasRole } from "../shared/session";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useImpactColumns } from "./columns";
import { DecisionDialog } from "./DecisionDialog";
import { ImpactRow } from "./ImpactRow";
import type { Impact, Nonconformity } from "./parts";
import decisionWords from "./decision-words";
import words from "./words";

const ONLY = ["turned", "undecided", "reported", "outstanding"] as const;
/** As many as the server takes in one decision. */
const MOST_CHOSEN = 1000;
const ANALYSING_POLL_MS = 3000;

interface Choice {
  chosen: Impact[];
  choose: (chosen: Impact[]) => void;
  decide: (impacts: Impact[]) => void;
}

function ImpactTable({ items, found, choice }: { items: Impact[]; found: Nonconformity; choice?: Choice }) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const c = useWords(common);
  const chosen = new Set(choice?.chosen.map(({ id }) => id));
  return (
    <div className="scroll-x">
      <Table className="impacts">
        <Table.Thead>
          <Table.Tr>
            {choice && (
              <Table.Th w={40}>
                <Checkbox
                  aria-label={d("choose.all")}
                  checked={items.every(({ id }) => chosen.has(id))}
                  onChange={({ currentTarget }) => choice.choose(currentTarget.checked ? items : [])}
                />
              </Table.Th>
            )}
            <Table.Th>{c("test")}</Table.Th>
            <Table.Th>{t("pumpAndCustomer")}</Table.Th>
            <Table.Th>{c("report")}</Table.Th>
            <Table.Th>{c("verdict")}</Table.Th>
            <Table.Th ta="right">{t("largestShift")}</Table.Th>
            <Table.Th>{d("decision")}</Table.Th>
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {items.map((impact) => (
            <ImpactRow
              key={impact.id}
              found={found}
              impact={impact}
              choice={
                choice && {
                  chosen: chosen.has(impact.id),
                  choose: (on) =>
                    choice.choose(on ? [...choice.chosen, impact] : choice.chosen.filter(({ id }) => id !== impact.id)),
                  decide: () => choice.decide([impact]),
                }
              }
            />
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}

/** The affected tests, the gravest first. The server searches and pages them, since there may be thousands. */
export function Impacts({ found }: { found: Nonconformity }) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const c = useWords(common);
  const [address, update] = useAddressState();
  const [q] = useDebouncedValue(address.get("q")?.trim(), 200);
  const [picked, setPicked] = useState({ filter: "", impacts: [] as Impact[] });
  const [deciding, setDeciding] = useState<Impact[] | "unchanged">();
  const mayDecide = useHasRole()("manager") && found.state === "open";
  const customer = found.customers.find(({ id }) => String(id) === address.get("customer"));
  const query: Query<"/api/v1/nonconformities/{id}/impacts"> = {
    q,
    only: ONLY.find((one) => one === address.get("only")),
    customer_id: customer?.id,
  };
  // A test that a new filter hides must not be decided unseen.
  const filter = JSON.stringify(query);
  const chosen = picked.filter === filter ? picked.impacts : [];
  const choose = (impacts: Impact[]) => setPicked({ filter, impacts: impacts.slice(0, MOST_CHOSEN) });
  const columns = useImpactColumns();
  const path = { id: found.id };

  return (
    <Panel
      flush
      title={t("tests")}
      hint={t("tests.hint")}
      actions={
        mayDecide && (
          <>
            {chosen.length > 0 && (
              <Button size="xs" onClick={() => setDeciding(chosen)}>
                {d("decide.chosen", { count: chosen.length })}
              </Button>
            )}
            {found.undecided_unchanged > 0 && !found.analysing && (
              <Button size="xs" variant="default" onClick={() => setDeciding("unchanged")}>
                {d("decide.unchanged", { count: found.undecided_unchanged })}
              </Button>
            )}
          </>
        )
      }
    >
      <Group gap="xs" p="sm" role="search" style={{ borderBottom: "1px solid var(--line)" }}>
        <TextInput
          type="search"
          flex="1 1 12rem"
          maw={300}
          maxLength={200}
          aria-label={c("list.search")}
          placeholder={t("tests.search")}
          leftSection={<IconSearch size={16} />}
          value={address.get("q") ?? ""}
          onChange={({ currentTarget }) => update({ q: currentTarget.value })}
        />
        <Select
          clearable
          aria-label={t("only")}
          placeholder={t("only.all")}
          data={ONLY.map((value) => ({ value, label: t(`only.${value}`) }))}
          value={query.only ?? null}
          onChange={(only) => update({ only })}
        />
        <Select
          clearable
          searchable
          limit={50}
          aria-label={c("customer")}
          placeholder={c("customer")}
          data={found.customers.map(({ id, label }) => ({ value: String(id), label }))}
          value={customer ? String(customer.id) : null}
          onChange={(next) => update({ customer: next })}
        />
      </Group>
      <Paged
        exported={columns}
        queryKey={["impacts", found.id, query, found.analysing, found.version]}
        load={(cursor) =>
          call(
            api.GET("/api/v1/nonconformities/{id}/impacts", {
              params: { path, query: { ...query, cursor, limit: 25 } },
            }),
          )
        }
        refetchInterval={found.analysing ? ANALYSING_POLL_MS : undefined}
        empty={<Empty compact title={c("list.noMatch")} hint={c("list.noMatch.hint")} />}
      >
        {(items) => (
          <ImpactTable
            items={items}
            found={found}
            choice={mayDecide ? { chosen, choose, decide: setDeciding } : undefined}
          />
        )}
      </Paged>
      {deciding && (
        <DecisionDialog
          found={found}
          about={deciding}
          onClose={() => setDeciding(undefined)}
          onSaved={() => choose([])}
        />
      )}
    </Panel>
  );
}
