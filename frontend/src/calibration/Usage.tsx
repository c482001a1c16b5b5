import { Group, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, type Query, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { Facts, Panel, TextLink } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { Empty, Loaded } from "../shared/states";
import common from "../shared/words";
import { Minor, type Test, useTestColumns } from "../testing/summary";
import words from "./words";

type Row = Test & Omit<Schemas["UsedIn"], "test">;

function links(under: string, items: Schemas["Ref"][]) {
  return (
    items.length > 0 && (
      <Group gap="0 20px">
        {items.map(({ id, label }) => (
          <TextLink key={id} to={`/${under}/${id}`}>
            {label}
          </TextLink>
        ))}
      </Group>
    )
  );
}

/** The tests, reports, customers and instruments that relied on an instrument or a certificate. */
export function Usage({ of, id }: { of: "instruments" | "certificates"; id: number }) {
  const t = useWords(words);
  const c = useWords(common);
  const { number, pump, procedure, state, verdict } = useTestColumns();
  const [text, setText] = useState("");
  const [q] = useDebouncedValue(text.trim(), 200);
  const load = (query: Query<"/api/v1/instruments/{id}/usage">) =>
    call(api.GET(`/api/v1/${of}/{id}/usage`, { params: { path: { id }, query } }));
  const totals = useQuery({ queryKey: ["usage", of, id], queryFn: () => load({ limit: 1 }) });
  return (
    <Loaded query={totals}>
      {({ tests, reports, customers, instruments }) => (
        <>
          <Panel>
            <Facts
              facts={[
                { label: t("usage.tests"), value: tests },
                { label: t("usage.reports"), value: reports },
                { label: t("usage.customers"), wide: customers.length > 0, value: links("customers", customers) || 0 },
                {
                  label: t("usage.instruments"),
                  wide: instruments.length > 0,
                  value: links("instruments", instruments) || 0,
                },
              ]}
            />
          </Panel>
          {tests > 0 && (
            <Panel
              flush
              title={t("usage.tests")}
              actions={
                <TextInput
                  type="search"
                  size="xs"
                  w={270}
                  maxLength={200}
                  aria-label={t("usage.search")}
                  placeholder={t("usage.search")}
                  leftSection={<IconSearch size={14} />}
                  value={text}
                  onChange={({ currentTarget }) => setText(currentTarget.value)}
                />
              }
            >
              <PagedList<Row>
                queryKey={["usage", of, id, q]}
                load={async (cursor) => {
                  const { items, next } = await load({ cursor, q: q || undefined });
                  return { next, items: items.map(({ test, ...use }) => ({ ...test, ...use })) };
                }}
                link={(test) => `/tests/${test.id}`}
                columns={[
                  number,
                  pump,
                  procedure,
                  { ...state, secondary: true },
                  verdict,
                  { label: t("usage.reports"), nowrap: true, render: (row) => links("reports", row.reports) },
                  {
                    label: t("usage.how"),
                    render: ({ direct }) => <Minor>{t(direct ? "usage.direct" : "usage.indirect")}</Minor>,
                  },
                ]}
                empty={<Empty compact title={c("list.noMatch")} />}
              />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}
