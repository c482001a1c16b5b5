import { IconHourglass } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { STATES, StatusBadge, VERDICTS } from "../shared/badges";
import { AddButton } from "../shared/buttons";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { Empty } from "../shared/states";
import common from "../shared/words";
import words from "./lot-words";
import { LotDialog } from "./LotDialog";
import programmeWords from "./programme-words";
import { at, useProgramme, useTerms } from "./sources";

export const UNDECIDED = { tone: "neutral", icon: IconHourglass, dashed: true } as const;
export const DECISIONS = {
  open: UNDECIDED,
  accepted: VERDICTS.pass,
  sorted: VERDICTS.invalid,
  rejected: VERDICTS.fail,
  cancelled: STATES.aborted,
};

export function DecisionBadge({ lot }: { lot: Schemas["LotSummary"] }) {
  const t = useWords(words);
  const decision = lot.decision?.decision ?? "open";
  return <StatusBadge {...DECISIONS[decision]}>{t(`decision.${decision}`)}</StatusBadge>;
}

export function useLotColumns() {
  const t = useWords(words);
  const p = useWords(programmeWords);
  const c = useWords(common);
  const dates = useDates();
  return {
    number: { label: t("lot"), sort: "number", nowrap: true, render: (lot) => lot.number },
    model: { label: c("model"), render: (lot) => lot.model.label },
    order: { label: c("order"), render: (lot) => `${lot.order.label} · ${lot.customer.label}` },
    inspection: { label: p("inspection"), secondary: true, render: (lot) => lot.inspection },
    size: { label: t("size"), numeric: true, render: (lot) => lot.lot_size },
    sample: { label: t("sampleSize"), numeric: true, render: (lot) => lot.sample_size },
    formed: { label: t("formed"), nowrap: true, secondary: true, render: (lot) => dates.date(lot.created_at) },
    decision: { label: t("decision"), render: (lot) => <DecisionBadge lot={lot} /> },
  } satisfies Record<string, Column<Schemas["LotSummary"]>>;
}

export function OrderLots({ orderId }: { orderId: number }) {
  const t = useWords(words);
  const { order, ...columns } = useLotColumns();
  const programme = useProgramme(useTerms(orderId).data?.programme?.id).data;
  const pumps = useQuery({
    queryKey: ["order-pumps", orderId],
    queryFn: () => call(api.GET("/api/v1/orders/{id}/pumps", at(orderId))),
  }).data;
  const models = [...new Set(pumps?.map(({ model }) => model.id))];
  const start = {
    order_id: orderId,
    model_id: models.length === 1 ? models[0] : undefined,
    programme_id: programme?.for_lots ? programme.id : undefined,
  };
  return (
    <Panel
      flush
      title={t("lots")}
      actions={
        <AddButton
          minor
          roles={["manager"]}
          label={t("new")}
          disabled={models.length === 0}
          dialog={(close) => <LotDialog start={start} onClose={close} />}
        />
      }
    >
      <PagedList
        queryKey={["lots", orderId]}
        load={(cursor) => call(api.GET("/api/v1/lots", { params: { query: { order_id: orderId, cursor } } }))}
        link={({ id }) => `/lots/${id}`}
        columns={Object.values(columns)}
        empty={<Empty compact title={t("none")} hint={t("none.hint")} />}
      />
    </Panel>
  );
}
