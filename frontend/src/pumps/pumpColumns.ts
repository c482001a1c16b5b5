import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import planning from "../planning/words";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import common from "../shared/words";
import words from "./words";

export function usePumpColumns() {
  const t = useWords(words);
  const c = useWords(common);
  const p = useWords(planning);
  const dates = useDates();
  return {
    serial: { label: c("serial"), sort: "serial", render: (pump) => pump.serial },
    model: { label: c("model"), sort: "model", render: (pump) => pump.model.label },
    customer: { label: c("customer"), sort: "customer", render: (pump) => pump.customer.label },
    order: { label: c("order"), nowrap: true, render: (pump) => pump.order.label },
    received: {
      label: t("received"),
      sort: "received_on",
      nowrap: true,
      render: (pump) => dates.date(pump.received_on) || p("awaited"),
    },
  } satisfies Record<string, Column<Schemas["PumpOut"]>>;
}
