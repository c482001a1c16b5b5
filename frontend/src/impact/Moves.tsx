import { Group, NativeSelect, Stack, Text } from "@mantine/core";
import { IconArrowRight } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { DataTable } from "../shared/DataTable";
import { Panel } from "../shared/layout";
import { Loaded } from "../shared/states";
import { CheckStatus } from "../testing/results/Checks";
import { Minor } from "../testing/summary";
import { usePaging } from "../testing/usePaging";
import { Shift } from "./parts";
import words from "./words";

type Status = Schemas["CheckView"]["status"];
const numbered = <Item,>(items: Item[]) => items.map((item, id) => ({ ...item, id }));

function CheckMoves({ checks }: Pick<Schemas["ImpactDetail"], "checks">) {
  const t = useWords(words);
  const stays = (one: (typeof checks)[number]) => one.status_before === one.status_after;
  const all = numbered(checks.toSorted((a, b) => Number(stays(a)) - Number(stays(b))));
  const { items, pager } = usePaging(all, 15);
  return (
    <Panel flush title={t("checks")}>
      <DataTable
        exported={all}
        items={items}
        columns={[
          {
            label: t("check"),
            render: ({ subject, clause }) => (
              <>
                {subject}
                <Minor>{clause}</Minor>
              </>
            ),
          },
          { label: t("required"), render: (one) => one.required },
          { label: t("before"), render: (one) => one.found_before },
          { label: t("after"), render: (one) => one.found_after },
          {
            label: t("outcome"),
            render: (one) => (
              <Group gap={6}>
                {one.status_before && !stays(one) && (
                  <>
                    <CheckStatus status={one.status_before as Status} />
                    <IconArrowRight size={16} role="img" aria-label={t("becomes")} />
                  </>
                )}
                <CheckStatus status={one.status_after as Status} />
              </Group>
            ),
          },
        ]}
      />
      {pager}
    </Panel>
  );
}

function ValueMoves({ moves }: Pick<Schemas["ImpactDetail"], "moves">) {
  const t = useWords(words);
  const [label, setLabel] = useState("");
  const all = numbered(moves.filter((one) => !label || one.label === label));
  const { items, pager } = usePaging(all, 15);
  const labels = [...new Set(moves.map((one) => one.label))];
  return (
    <Panel
      flush
      title={t("moves")}
      hint={t("moves.hint")}
      actions={
        <NativeSelect
          size="xs"
          aria-label={t("quantity")}
          data={[{ value: "", label: t("quantity.all") }, ...labels]}
          value={label}
          onChange={({ currentTarget }) => setLabel(currentTarget.value)}
        />
      }
    >
      <DataTable
        exported={all}
        items={items}
        columns={[
          { label: t("quantity"), render: (one) => one.label },
          { label: t("point"), numeric: true, render: (one) => one.point },
          { label: t("before"), numeric: true, nowrap: true, render: (one) => one.before },
          { label: t("after"), numeric: true, nowrap: true, render: (one) => one.after },
          { label: t("shift"), numeric: true, render: (one) => <Shift shift={one.shift} /> },
        ]}
      />
      {pager}
    </Panel>
  );
}

/** One test's limits and values, before and after the error is taken out. */
export function Moves({ id }: { id: number }) {
  const t = useWords(words);
  const query = useQuery({
    queryKey: ["impact", id],
    queryFn: () => call(api.GET("/api/v1/impacts/{id}", { params: { path: { id } } })),
  });
  return (
    <Loaded query={query}>
      {({ checks, moves }) => (
        <Stack gap="sm" my="xs" maw={1100}>
          {checks.length > 0 && <CheckMoves checks={checks} />}
          {moves.length > 0 ? <ValueMoves moves={moves} /> : <Text>{t("moves.none")}</Text>}
        </Stack>
      )}
    </Loaded>
  );
}
