import "../benches/passport.css";
import "../testing/testing.css";

import { Button, Group, Stack, Text } from "@mantine/core";
import { notifications } from "@mantine/notifications";
import { IconPrinter } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { useEffect } from "react";

import { api, call, type Schemas } from "../api/client";
import { JournalExport } from "../exports/results";
import { useWords } from "../i18n";
import { StateBadge, VerdictBadge } from "../shared/badges";
import { useDates } from "../shared/dates";
import { Facts, Panel, TextLink } from "../shared/layout";
import { dateFilter, useAddressState } from "../shared/ListPage";
import { Paged } from "../shared/PagedList";
import { useSession } from "../shared/session";
import { Empty, useErrorText } from "../shared/states";
import common from "../shared/words";
import { ResultTable } from "../testing/results/ResultTable";
import { ConclusionBadge } from "./parts";
import words from "./words";

type Entry = Schemas["JournalEntry"];

const MOST_PRINTED = 300;

function JournalEntry({ entry }: { entry: Entry }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const days = [...new Set([entry.first_day, entry.last_day])].map(dates.date).join(" – ");
  return (
    <div className="journal-entry">
      <Panel
        title={`${days} · ${entry.title}`}
        hint={entry.inspection}
        actions={entry.aborted ? <StateBadge state="aborted" /> : <VerdictBadge verdict={entry.verdict} />}
      >
        <Stack gap="sm">
          <Facts
            facts={[
              { label: c("test"), value: <TextLink to={`/tests/${entry.id}`}>{entry.number}</TextLink> },
              { label: c("pump"), value: <TextLink to={`/pumps/${entry.pump.id}`}>{entry.pump.label}</TextLink> },
              { label: t("journal.kind"), value: entry.kind },
              { label: c("maker"), value: entry.maker },
              { label: t("year"), value: entry.year_made ?? "—" },
              { label: t("journal.testers"), value: entry.tested_by.join(", ") },
              { label: t("journal.approver"), value: entry.approved_by },
              {
                label: t("journal.pump"),
                value: entry.pump_conclusion && <ConclusionBadge conclusion={entry.pump_conclusion} />,
              },
              ...entry.results.map(({ label, text }) => ({ label, value: text })),
              { label: t("journal.reasons"), value: entry.reasons.join("\n"), wide: true },
            ]}
          />
          {[...(entry.readings ? [entry.readings] : []), ...entry.tables].map((table) => (
            <ResultTable key={table.id} table={table} pageSize={Math.max(1, table.rows.length)} />
          ))}
          {entry.rows_left_out > 0 && <Text c="dimmed">{t("journal.more", { number: entry.rows_left_out })}</Text>}
        </Stack>
      </Panel>
    </div>
  );
}

/** A bench's journal. Printing first fetches the whole period, and puts it oldest first. */
export function Journal({ benchId }: { benchId: number }) {
  const t = useWords(words);
  const dates = useDates();
  const errorText = useErrorText();
  const laboratory = useSession().laboratory?.name ?? "";
  const [address, update] = useAddressState();
  const period = { since: address.get("since"), until: address.get("until") };
  const load = (cursor?: string, limit = 5) =>
    call(
      api.GET("/api/v1/benches/{id}/journal", {
        params: { path: { id: benchId }, query: { ...period, cursor, limit } },
      }),
    );
  const {
    data: whole,
    reset,
    ...printing
  } = useMutation({
    mutationFn: async () => {
      const entries: Entry[] = [];
      let cursor: string | undefined;
      do {
        if (entries.length >= MOST_PRINTED) throw new RangeError(t("journal.tooMany", { limit: MOST_PRINTED }));
        const page = await load(cursor, 25);
        entries.push(...page.items);
        cursor = page.next ?? undefined;
      } while (cursor);
      return entries.reverse().sort((a, b) => a.first_day.localeCompare(b.first_day));
    },
    onError: (error) =>
      notifications.show({ color: "red", message: error instanceof RangeError ? error.message : errorText(error) }),
  });
  useEffect(() => {
    if (!whole) return;
    window.addEventListener("afterprint", reset);
    window.print();
    return () => window.removeEventListener("afterprint", reset);
  }, [whole, reset]);
  const list = (entries: Entry[]) => (
    <Stack gap="md">
      {entries.map((entry) => (
        <JournalEntry key={entry.id} entry={entry} />
      ))}
    </Stack>
  );
  return (
    <>
      <Text className="passport-printed">
        {t("journal.printed", { laboratory, time: dates.date(dates.today()) })}
        {(period.since ?? period.until) && ` · ${dates.date(period.since)} – ${dates.date(period.until)}`}
      </Text>
      <Group className="journal-tools" gap="xs">
        <Text c="dimmed" flex="1 1 16rem">
          {t("journal.hint")}
        </Text>
        {(["since", "until"] as const).map((name) => (
          <div key={name}>
            {dateFilter(name, t(`journal.${name}`)).render(period[name], (value) => update({ [name]: value }))}
          </div>
        ))}
        <Button
          variant="default"
          leftSection={<IconPrinter size={16} />}
          loading={printing.isPending}
          onClick={() => printing.mutate()}
        >
          {t("journal.print")}
        </Button>
        <JournalExport benchId={benchId} {...period} />
      </Group>
      {whole ? (
        list(whole)
      ) : (
        <Paged
          queryKey={["journal", benchId, period]}
          load={(cursor) => load(cursor)}
          empty={<Empty title={t("journal.none")} hint={t("journal.none.hint")} />}
        >
          {list}
        </Paged>
      )}
    </>
  );
}
