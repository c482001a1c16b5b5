import { Button, SimpleGrid, Text } from "@mantine/core";
import { IconSignature } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "react-router";

import { api, call } from "../api/client";
import { Events } from "../audit/History";
import { useInstrumentColumns } from "../calibration/display";
import { useOrderColumns } from "../customers/orderColumns";
import { useWords } from "../i18n";
import { NonconformityTable } from "../impact/NonconformityTable";
import { usePumpColumns } from "../pumps/pumpColumns";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Page, Panel, TextLink } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { useHasRole, useSession } from "../shared/session";
import { Loaded } from "../shared/states";
import common from "../shared/words";
import { NextSteps, useSteps } from "./NextSteps";
import { REFRESH_MS, ReportTable, TestTable } from "./tables";
import words from "./words";

type Topic = keyof typeof words.entries extends infer Key ? (Key extends `${infer Name}.none` ? Name : never) : never;

/** A panel of the start page. `list` is given what to show when it is empty. */
function Card({ topic, all, list }: { topic: Topic; all?: string; list: (empty: ReactNode) => ReactNode }) {
  const t = useWords(words);
  return (
    <Panel flush title={t(topic)} actions={all && <TextLink to={all}>{t("all")}</TextLink>}>
      {list(
        <Text c="dimmed" px="md" py="sm">
          {t(`${topic}.none`)}
        </Text>,
      )}
    </Panel>
  );
}

function Queue({ queue }: { queue: "open" | "mine" | "returned" | "to_review" | "deviations" }) {
  // Whoever has waited longest comes first.
  const sort = queue === "open" ? "-number" : "number";
  return (
    <Card
      topic={queue}
      all={queue === "open" ? "/tests" : undefined}
      list={(empty) => <TestTable query={{ queue, sort }} empty={empty} />}
    />
  );
}

function ToSign() {
  const t = useWords(words);
  const c = useWords(common);
  const { customer, order } = usePumpColumns();
  return (
    <Card
      topic="toSign"
      list={(empty) => (
        <PagedList
          queryKey={["to-sign"]}
          load={(cursor) => call(api.GET("/api/v1/signing/waiting", { params: { query: { cursor, limit: 10 } } }))}
          refetchInterval={REFRESH_MS}
          link={({ id }) => `/pumps/${id}`}
          columns={[
            { label: c("pump"), render: (pump) => pump.label },
            customer,
            order,
            {
              label: "",
              numeric: true,
              render: ({ id }) => (
                <Button
                  component={Link}
                  to={`/pumps/${id}/sign`}
                  size="xs"
                  variant="light"
                  leftSection={<IconSignature size={15} />}
                >
                  {t("sign")}
                </Button>
              ),
            },
          ]}
          empty={empty}
        />
      )}
    />
  );
}

function Calibrations() {
  const { tag, name, validUntil, calibration } = useInstrumentColumns();
  return (
    <Card
      topic="calibrations"
      all="/instruments"
      list={(empty) => (
        <PagedList
          queryKey={["calibrations-due"]}
          load={(cursor) =>
            call(
              api.GET("/api/v1/instruments", {
                params: { query: { cursor, needs_calibration: true, sort: "valid_until", limit: 10 } },
              }),
            )
          }
          link={({ id }) => `/instruments/${id}`}
          columns={[tag, name, validUntil, calibration]}
          empty={empty}
        />
      )}
    />
  );
}

const Nonconformities = () => (
  <Card
    topic="nonconformities"
    all="/nonconformities"
    list={(empty) => <NonconformityTable query={{ state: "open" }} empty={empty} />}
  />
);

const Reports = () => (
  <Card topic="reports" all="/reports" list={(empty) => <ReportTable query={{}} empty={empty} />} />
);

function CustomerHome() {
  const order = useOrderColumns();
  const pump = usePumpColumns();
  return (
    <>
      <Reports />
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: "start" }}>
        <Card
          topic="orders"
          all="/orders"
          list={(empty) => (
            <PagedList
              queryKey={["my-orders"]}
              load={(cursor) => call(api.GET("/api/v1/orders", { params: { query: { cursor, limit: 10 } } }))}
              link={({ id }) => `/orders/${id}`}
              columns={[order.number, order.reference, order.due]}
              empty={empty}
            />
          )}
        />
        <Card
          topic="pumps"
          all="/pumps"
          list={(empty) => (
            <PagedList
              queryKey={["my-pumps"]}
              load={(cursor) => call(api.GET("/api/v1/pumps", { params: { query: { cursor, limit: 10 } } }))}
              link={({ id }) => `/pumps/${id}`}
              columns={[pump.serial, pump.model, pump.received]}
              empty={empty}
            />
          )}
        />
      </SimpleGrid>
    </>
  );
}

function StaffHome() {
  const hasRole = useHasRole();
  const watchesInstruments = hasRole("manager", "engineer", "auditor");
  return (
    <Loaded query={useSteps()}>
      {(done) => (
        <>
          {done && <NextSteps done={done} />}
          {!done && watchesInstruments && <Nonconformities />}
          {!done && hasRole("manager") && (
            <>
              <ToSign />
              <Queue queue="deviations" />
            </>
          )}
          {!done && hasRole("engineer") && (
            <>
              <Queue queue="returned" />
              <Queue queue="to_review" />
              <Queue queue="mine" />
            </>
          )}
          {!done && watchesInstruments && <Calibrations />}
          {!done && hasRole("manager") && <Queue queue="open" />}
          {hasRole("auditor", "admin") && (
            <Card topic="activity" all="/audit" list={() => <Events query={{ people_only: true, limit: 12 }} />} />
          )}
          {!done && hasRole("auditor") && <Reports />}
        </>
      )}
    </Loaded>
  );
}

export default function HomePage() {
  const t = useWords(words);
  const { user } = useSession();
  const dates = useDates();
  return (
    <Page
      title={t("today")}
      subtitle={`${user?.name} · ${dates.date(dates.today())}`}
      actions={<AddButton roles={["manager", "engineer"]} label={t("openTest")} to="/tests/new" />}
    >
      {useHasRole()("customer") ? <CustomerHome /> : <StaffHome />}
    </Page>
  );
}
