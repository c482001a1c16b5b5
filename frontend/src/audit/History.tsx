import { api, call, type Query } from "../api/client";
import { useWords } from "../i18n";
import { Panel } from "../shared/layout";
import { Paged } from "../shared/PagedList";
import { STAFF, useHasRole } from "../shared/session";
import { Empty } from "../shared/states";
import { EventTable, useEventColumns } from "./EventTable";
import type { SubjectKind } from "./subjects";
import words from "./words";

export function Events({ query }: { query: Query<"/api/v1/audit"> }) {
  const t = useWords(words);
  const columns = useEventColumns();
  return (
    <Paged
      exported={columns}
      queryKey={["audit", query]}
      load={(cursor) => call(api.GET("/api/v1/audit", { params: { query: { ...query, cursor } } }))}
      empty={<Empty compact title={t("none")} />}
    >
      {(events) => <EventTable events={events} withSubject={!query.subject_id} />}
    </Paged>
  );
}

/** What was done to one item, newest first. Customers are shown nothing. */
export function History({ type, id }: { type: SubjectKind; id: number }) {
  const t = useWords(words);
  return (
    useHasRole()(...STAFF) && (
      <Panel flush title={t("history")}>
        <Events query={{ subject: type, subject_id: id, limit: 15 }} />
      </Panel>
    )
  );
}
