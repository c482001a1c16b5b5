import { IconSignature } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call } from "../api/client";
import { History } from "../audit/History";
import { ReportTable, TestTable } from "../home/tables";
import { useWords } from "../i18n";
import { PumpConclusion, PumpPlan } from "../planning/PumpPlan";
import planning from "../planning/words";
import { PastTestsPanel } from "../registers/panels";
import { AddButton, EditButton, OfferButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel, StaffLink, TextLink } from "../shared/layout";
import { STAFF, useHasRole } from "../shared/session";
import { pumps } from "../shared/sources";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { PumpDialog } from "./PumpDialog";
import words from "./words";

/** Offered once the pump has an approved test to report. */
function SignButton({ id }: { id: number }) {
  const t = useWords(words);
  const query = { pump_id: id, state: "approved", limit: 1 } as const;
  const approved = useQuery({
    queryKey: ["approved", id],
    queryFn: () => call(api.GET("/api/v1/tests", { params: { query } })),
  });
  return (
    Boolean(approved.data?.items.length) && (
      <OfferButton
        roles={["manager"]}
        size="xs"
        variant="light"
        leftSection={<IconSignature size={15} />}
        label={t("pump.sign")}
        to={`/pumps/${id}/sign`}
      />
    )
  );
}

export default function PumpPage() {
  const t = useWords(words);
  const c = useWords(common);
  const p = useWords(planning);
  const dates = useDates();
  const staff = useHasRole()(...STAFF);
  return (
    <Loaded query={useItem(pumps())}>
      {(pump) => (
        <Page
          title={pump.label}
          badges={staff && <PumpConclusion id={pump.id} />}
          crumbs={[{ label: t("pumps"), to: "/pumps" }]}
          actions={
            <>
              <EditButton roles={["manager"]} dialog={(close) => <PumpDialog pump={pump} onClose={close} />} />
              <AddButton roles={["manager", "engineer"]} label={t("pump.openTest")} to={`/tests/new?pump=${pump.id}`} />
            </>
          }
        >
          <Panel>
            <Facts
              facts={[
                {
                  label: c("model"),
                  value: <StaffLink to={`/pump-models/${pump.model.id}`}>{pump.model.label}</StaffLink>,
                },
                { label: c("serial"), value: pump.serial },
                {
                  label: c("customer"),
                  value: <StaffLink to={`/customers/${pump.customer.id}`}>{pump.customer.label}</StaffLink>,
                },
                { label: c("order"), value: <TextLink to={`/orders/${pump.order.id}`}>{pump.order.label}</TextLink> },
                { label: t("received"), value: dates.date(pump.received_on) || p("awaited") },
                { label: p("year"), value: pump.year_made },
                { label: t("condition"), value: pump.condition, wide: true },
              ]}
            />
          </Panel>
          {staff && <PumpPlan pump={pump} />}
          <Panel flush title={t("tests")}>
            <TestTable
              query={{ pump_id: pump.id, limit: 50 }}
              empty={
                <Empty compact title={t("tests.none")} hint={t(staff ? "tests.none.hint" : "tests.none.customer")} />
              }
            />
          </Panel>
          <Panel flush title={t("reports")} actions={staff && <SignButton id={pump.id} />}>
            <ReportTable
              query={{ pump_id: pump.id }}
              empty={<Empty compact title={t("reports.none")} hint={t("reports.none.hint")} />}
            />
          </Panel>
          {staff && <PastTestsPanel scope={{ pump_id: pump.id }} />}
          <History type="pumps" id={pump.id} />
        </Page>
      )}
    </Loaded>
  );
}
