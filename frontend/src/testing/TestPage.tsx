import { useParams } from "react-router";

import { api, call } from "../api/client";
import { ReportTable } from "../home/tables";
import { useWords } from "../i18n";
import { VerdictBadge } from "../shared/badges";
import { useCatalogue } from "../shared/catalogue";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel, TextLink } from "../shared/layout";
import { STAFF, useHasRole } from "../shared/session";
import { Empty, Loaded, NotFound } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { TestState } from "./summary";
import { TestContext, useWorkspaceQuery } from "./useWorkspace";
import words from "./words";
import { Workbench } from "./Workbench";

function StaffView({ id }: { id: number }) {
  const catalogue = useCatalogue();
  const query = useWorkspaceQuery(id);
  return (
    <Loaded query={query}>
      {(workspace) => (
        <Loaded query={catalogue}>
          {({ procedures }) => {
            const procedure = procedures.find((one) => one.id === workspace.test.procedure);
            return procedure ? (
              <TestContext value={{ workspace, procedure, outOfTouch: query.isError }}>
                <Workbench />
              </TestContext>
            ) : (
              <NotFound />
            );
          }}
        </Loaded>
      )}
    </Loaded>
  );
}

function CustomerView() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const query = useItem({
    key: ["tests"],
    get: (id) => call(api.GET("/api/v1/tests/{id}", { params: { path: { id } } })),
  });
  return (
    <Loaded query={query}>
      {(test) => (
        <Page
          title={`${test.number} · ${test.title}`}
          subtitle={test.standard}
          badges={<TestState test={test} />}
          crumbs={[{ label: t("tests"), to: "/tests" }]}
        >
          <Panel>
            <Facts
              facts={[
                { label: c("pump"), value: <TextLink to={`/pumps/${test.pump.id}`}>{test.pump.label}</TextLink> },
                { label: c("order"), value: <TextLink to={`/orders/${test.order.id}`}>{test.order.label}</TextLink> },
                { label: t("opened"), value: dates.date(test.created_at) },
                { label: c("verdict"), value: test.verdict && <VerdictBadge verdict={test.verdict} /> },
              ]}
            />
          </Panel>
          <Panel flush title={t("reports")}>
            <ReportTable query={{ pump_id: test.pump.id }} empty={<Empty compact title={t("reports.none")} />} />
          </Panel>
        </Page>
      )}
    </Loaded>
  );
}

export default function TestPage() {
  const { id = "" } = useParams();
  if (!useHasRole()(...STAFF)) return <CustomerView />;
  return /^\d{1,15}$/.test(id) ? <StaffView key={id} id={Number(id)} /> : <NotFound />;
}
