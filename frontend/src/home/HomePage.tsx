import { SimpleGrid } from "@mantine/core";

import { api, call } from "../api/client";
import { useOrderColumns } from "../customers/orderColumns";
import { useWords } from "../i18n";
import { usePumpColumns } from "../pumps/pumpColumns";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Page } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { useHasRole, useSession } from "../shared/session";
import { Card, Reports } from "./Card";
import { StaffHome } from "./StaffHome";
import words from "./words";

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
