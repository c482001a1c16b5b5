import { Button, Checkbox, Table, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { usePaging } from "../testing/usePaging";
import { ConclusionBadge, Marks } from "./parts";
import { AddPumpsDialog, ApplyDialog, ReceiptDialog } from "./pumpDialogs";
import { at, useProgramme, useTerms } from "./sources";
import words from "./words";

type Pump = Schemas["OrderPumpOut"];

function Rows({ pumps, chosen, choose }: { pumps: Pump[]; chosen: number[]; choose?: (ids: number[]) => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const { items, pager } = usePaging(pumps, 25);
  return (
    <div className="scroll-x">
      <Table>
        <Table.Thead>
          <Table.Tr>
            {choose && (
              <Table.Th w={36}>
                <Checkbox
                  size="xs"
                  aria-label={t("choose.all")}
                  checked={chosen.length === pumps.length}
                  indeterminate={chosen.length > 0 && chosen.length < pumps.length}
                  onChange={() => choose(chosen.length ? [] : pumps.map(({ id }) => id))}
                />
              </Table.Th>
            )}
            {[c("serial"), c("model"), t("received"), t("tests"), t("conclusion")].map((label) => (
              <Table.Th key={label}>{label}</Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {items.map(({ id, serial, model, received_on, condition, marks, conclusion }) => (
            <Table.Tr key={id}>
              {choose && (
                <Table.Td>
                  <Checkbox
                    size="xs"
                    aria-label={t("choose", { serial })}
                    checked={chosen.includes(id)}
                    onChange={() => choose(chosen.includes(id) ? chosen.filter((one) => one !== id) : [...chosen, id])}
                  />
                </Table.Td>
              )}
              <Table.Td fw={500}>
                <TextLink to={`/pumps/${id}`}>{serial}</TextLink>
              </Table.Td>
              <Table.Td>{model.label}</Table.Td>
              <Table.Td maw={280}>
                {received_on ? dates.date(received_on) : <Text c="dimmed">{t("awaited")}</Text>}
                {condition && <Minor>{condition}</Minor>}
              </Table.Td>
              <Table.Td>
                <Marks marks={marks} />
              </Table.Td>
              <Table.Td>
                <ConclusionBadge conclusion={conclusion} />
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
      {pager}
    </div>
  );
}

/** An order's pumps, for staff. A button acts on the ticked pumps, or else on all that it applies to. */
export function OrderPumps({ orderId }: { orderId: number }) {
  const t = useWords(words);
  const manager = useHasRole()("manager");
  const [chosen, setChosen] = useState<number[]>([]);
  const [dialog, setDialog] = useState<{ kind: "receive" | "apply"; pumps: Pump[] }>();
  const terms = useTerms(orderId).data;
  const programme = useProgramme(terms?.programme?.id).data;
  const query = useQuery({
    queryKey: ["order-pumps", orderId],
    queryFn: () => call(api.GET("/api/v1/orders/{id}/pumps", at(orderId))),
    refetchInterval: 30_000,
  });
  const meant = (query.data ?? []).filter(({ id }) => chosen.length === 0 || chosen.includes(id));
  const offers = [
    { kind: "receive", pumps: meant.filter(({ received_on }) => !received_on) },
    { kind: "apply", pumps: meant.filter(({ programmes }) => chosen.length > 0 || programmes.length === 0) },
  ] as const;
  const close = () => {
    setDialog(undefined);
    setChosen([]);
  };
  return (
    <Panel
      flush
      title={t("pumps")}
      actions={
        manager && (
          <>
            {offers.map(
              (offer) =>
                offer.pumps.length > 0 && (
                  <Button key={offer.kind} size="xs" variant="default" onClick={() => setDialog(offer)}>
                    {t(offer.kind)} ({offer.pumps.length})
                  </Button>
                ),
            )}
            <AddButton
              minor
              roles={["manager"]}
              label={t("pumps.add")}
              disabled={!terms || programme?.id !== terms.programme?.id}
              dialog={(done) => <AddPumpsDialog orderId={orderId} programme={programme} onClose={done} />}
            />
          </>
        )
      }
    >
      <Loaded query={query}>
        {(pumps) =>
          pumps.length === 0 ? (
            <Empty compact title={t("pumps.none")} hint={t("pumps.none.hint")} />
          ) : (
            <Rows pumps={pumps} chosen={chosen} choose={manager ? setChosen : undefined} />
          )
        }
      </Loaded>
      {dialog?.kind === "receive" && <ReceiptDialog orderId={orderId} pumps={dialog.pumps} onClose={close} />}
      {dialog?.kind === "apply" && <ApplyDialog pumps={dialog.pumps} programmeId={programme?.id} onClose={close} />}
    </Panel>
  );
}
