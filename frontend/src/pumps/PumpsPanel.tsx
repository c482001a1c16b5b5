import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { Empty } from "../shared/states";
import { usePumpColumns } from "./pumpColumns";
import { PumpDialog, type PumpScope } from "./PumpDialog";
import words from "./words";

/** The pumps of a customer, an order or a model. */
export function PumpsPanel({ scope }: { scope: PumpScope }) {
  const t = useWords(words);
  const columns = Object.entries(usePumpColumns())
    .filter(([name]) => !(`${name}_id` in scope))
    .map(([, column]) => column);
  return (
    <Panel
      flush
      title={t("pumps")}
      actions={
        <AddButton
          minor
          roles={["manager"]}
          label={t("pump.new")}
          dialog={(close) => <PumpDialog scope={scope} onClose={close} />}
        />
      }
    >
      <PagedList
        queryKey={["pumps", scope]}
        load={(cursor) => call(api.GET("/api/v1/pumps", { params: { query: { ...scope, cursor, limit: 15 } } }))}
        link={({ id }) => `/pumps/${id}`}
        columns={columns}
        empty={<Empty compact title={t("pumps.none")} hint={t("pumps.none.hint")} />}
      />
    </Panel>
  );
}
