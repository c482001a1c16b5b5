import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { OrderProgress, OverdueBadge } from "../planning/parts";
import planning from "../planning/words";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import common from "../shared/words";
import words from "./words";

export function useOrderColumns() {
  const t = useWords(words);
  const c = useWords(common);
  const p = useWords(planning);
  const dates = useDates();
  return {
    number: { label: c("order"), sort: "number", nowrap: true, render: (order) => order.number },
    customer: { label: c("customer"), sort: "customer", render: (order) => order.customer.label },
    reference: { label: t("reference"), render: (order) => order.reference },
    opened: { label: t("opened"), nowrap: true, render: (order) => dates.date(order.created_at) },
    due: {
      label: t("due"),
      sort: "due_on",
      nowrap: true,
      render: (order) => (
        <>
          {dates.date(order.due_on)} {order.overdue && <OverdueBadge />}
        </>
      ),
    },
    progress: { label: p("progress"), render: (order) => <OrderProgress progress={order.progress} /> },
  } satisfies Record<string, Column<Schemas["OrderWithProgress"]>>;
}
