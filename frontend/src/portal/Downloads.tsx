import { api, call, type Query } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { STAFF, useHasRole } from "../shared/session";
import { Empty } from "../shared/states";
import common from "../shared/words";
import words from "./words";

/** Who downloaded what, for staff. */
export function Downloads({ of }: { of: Query<"/api/v1/downloads"> }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  if (!useHasRole()(...STAFF)) return null;
  return (
    <Panel flush title={t("downloads")}>
      <PagedList
        queryKey={["downloads", of]}
        load={(cursor) => call(api.GET("/api/v1/downloads", { params: { query: { ...of, cursor, limit: 8 } } }))}
        columns={[
          { label: t("downloads.when"), nowrap: true, render: (one) => dates.dateTime(one.created_at) },
          {
            label: t("downloads.who"),
            render: ({ user, by_customer }) => `${user.label} · ${by_customer ? c("customer") : t("downloads.staff")}`,
          },
          {
            label: c("report"),
            nowrap: true,
            render: ({ report }) => <TextLink to={`/reports/${report.id}`}>{report.label}</TextLink>,
          },
          { label: t("downloads.what"), render: ({ kind }) => t(`kind.${kind}`) },
        ]}
        empty={<Empty compact title={t("downloads.none")} />}
      />
    </Panel>
  );
}
