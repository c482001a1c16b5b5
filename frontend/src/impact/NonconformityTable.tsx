import { IconAlertOctagon } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { api, call, type Query, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import type { Column } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { PagedList } from "../shared/PagedList";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { OpenBadge } from "./parts";
import words from "./words";

export function useNonconformityColumns(): Column<Schemas["NonconformityListed"]>[] {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return [
    { label: t("number"), sort: "number", nowrap: true, render: (one) => one.number },
    {
      label: c("instrument"),
      render: ({ instrument, description }) => (
        <>
          {instrument.label}
          <Minor>{description}</Minor>
        </>
      ),
    },
    { label: t("opened"), nowrap: true, secondary: true, render: (one) => dates.date(one.created_at) },
    { label: t("tests"), numeric: true, render: (one) => one.analysed },
    {
      label: t("turned"),
      numeric: true,
      render: ({ turned }) =>
        turned && (
          <StatusBadge tone="bad" icon={IconAlertOctagon}>
            {turned}
          </StatusBadge>
        ),
    },
    { label: t("undecided"), numeric: true, render: (one) => one.undecided },
    { label: c("state"), render: (one) => <OpenBadge state={one.state} /> },
  ];
}

/** A short table, for the start page and an instrument's page. */
export function NonconformityTable({ query, empty }: { query: Query<"/api/v1/nonconformities">; empty: ReactNode }) {
  return (
    <PagedList
      queryKey={["nonconformities", query]}
      load={(cursor) =>
        call(api.GET("/api/v1/nonconformities", { params: { query: { limit: 10, ...query, cursor } } }))
      }
      link={({ id }) => `/nonconformities/${id}`}
      columns={useNonconformityColumns()}
      empty={empty}
    />
  );
}
