import { Alert, Button, Checkbox, Group, Loader, Text } from "@mantine/core";
import { IconAlertTriangle, IconCalendarCheck } from "@tabler/icons-react";
import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { notifyDone, useRefresh } from "../shared/actions";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Page, Panel, TextLink } from "../shared/layout";
import { orders } from "../shared/sources";
import { Empty, Loaded, useErrorText } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { barOf, proposedBar } from "./bars";
import { at, MomentInput, useCalendar, useMoments, useTimes } from "./display";
import { Period } from "./Period";
import { iso, MINUTE, rangeOf, type View } from "./scale";
import { Timeline } from "./Timeline";
import { WishDialog } from "./WishDialog";
import words from "./words";

type Plan = Schemas["PlanOut"];
type Wish = Schemas["Wish"];

function Outcome({ plan }: { plan: Plan }) {
  const t = useWords(words);
  const dates = useDates();
  const times = useTimes();
  const unplaced = plan.lines.filter(({ status }) => status === "unplaced").length;
  const good = plan.due_holds !== false && unplaced === 0;
  const verdict = plan.due_on
    ? plan.due_holds
      ? "holds"
      : plan.lines.some(({ late }) => late)
        ? "missed"
        : "open"
    : "none";
  return (
    <Alert
      color={good ? "green" : "red"}
      icon={good ? <IconCalendarCheck /> : <IconAlertTriangle />}
      title={t(`plan.due.${verdict}`, { day: dates.date(plan.due_on) })}
      py="xs"
    >
      {plan.ends_at && t("plan.ends", { end: times.moment(plan.ends_at) })}{" "}
      {unplaced > 0 && t("plan.unplaced", { count: unplaced })}
    </Alert>
  );
}

interface PreviewProps {
  plan: Plan;
  onWish: (wish: Wish) => void;
  onOpen: (testId: number) => void;
}

/** The proposal among the other bookings. Dragging a bar asks for that bench and start. */
function Preview({ plan, onWish, onOpen }: PreviewProps) {
  const t = useWords(words);
  const times = useTimes();
  const dates = useDates();
  const proposed = plan.lines.flatMap((line) =>
    line.slot ? [{ ...proposedBar(line, line.slot), movable: true }] : [],
  );
  const begins = proposed.length > 0 ? times.dayOf(Math.min(...proposed.map(({ start }) => start))) : dates.today();
  const [chosen, setChosen] = useState<{ view: View; day?: string }>({ view: "week" });
  const day = chosen.day ?? (begins > dates.today() ? begins : dates.today());
  const { first, days } = rangeOf(chosen.view, day);
  const replaced = new Set(plan.lines.map(({ slot }) => slot?.booking_id));
  const testOf = (key: string) => Number(key.replace("test-", ""));
  return (
    <section className="panel" aria-label={t("calendar")}>
      <Period view={chosen.view} day={day} onChange={(changes) => setChosen({ ...chosen, ...changes })} />
      <Loaded query={useCalendar(first, days)}>
        {(calendar) => (
          <Timeline
            calendar={calendar}
            rows="benches"
            bars={[
              ...calendar.bookings
                .filter(({ id }) => !replaced.has(id))
                .map((booking) => ({ ...barOf(booking, "benches"), faded: true })),
              ...proposed,
            ]}
            onDay={(picked) => setChosen({ view: "day", day: picked })}
            onOpen={({ key, movable }) => movable && onOpen(testOf(key))}
            onMove={async ({ key, lane, start, end, resized, unattended }) => {
              const worked = calendar.days
                .flatMap(({ working }) => working)
                .reduce(
                  (sum, { starts_at: from, ends_at: to }) =>
                    sum + Math.max(0, Math.min(end, Date.parse(to)) - Math.max(start, Date.parse(from))),
                  0,
                );
              const minutes = Math.round((unattended ? end - start : worked) / MINUTE);
              onWish({
                test_id: testOf(key),
                bench_id: lane,
                not_before: iso(start),
                ...(resized && minutes > 0 && { minutes }),
              });
            }}
          />
        )}
      </Loaded>
    </section>
  );
}

function Planner({ order }: { order: Schemas["OrderOut"] }) {
  const t = useWords(words);
  const c = useWords(common);
  const times = useTimes();
  const moments = useMoments();
  const navigate = useNavigate();
  const refresh = useRefresh();
  const errorText = useErrorText();
  const [notBefore, setNotBefore] = useState("");
  const [afresh, setAfresh] = useState(false);
  const [wishes, setWishes] = useState<Wish[]>([]);
  const [changing, setChanging] = useState<number | null>(null);
  const body = { afresh, wishes, not_before: notBefore > "1971" ? moments.instant(notBefore) : null };
  const query = useQuery({
    queryKey: ["proposal", order.id, body],
    queryFn: () => call(api.POST("/api/v1/orders/{id}/schedule/proposal", { ...at(order.id), body })),
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const lines = query.data?.lines ?? [];
  const slots = lines.flatMap(({ slot, status }) => (slot && status !== "kept" ? [slot] : []));
  const accepting = useMutation({
    mutationFn: () => call(api.POST("/api/v1/orders/{id}/schedule", { ...at(order.id), body: { slots } })),
    onError: () => query.refetch(),
    onSuccess: async (bookings) => {
      notifyDone(t("plan.accepted", { count: bookings.length }));
      const first = Math.min(...bookings.map(({ starts_at }) => Date.parse(starts_at)));
      await navigate(`/calendar?day=${times.dayOf(first)}&order=${order.id}`);
      await refresh();
    },
  });
  const wishFor = (testId: number) => wishes.find(({ test_id }) => test_id === testId);
  const wish = (one: Wish) =>
    setWishes([...wishes.filter(({ test_id }) => test_id !== one.test_id), { ...wishFor(one.test_id), ...one }]);
  const changed = lines.find(({ test }) => test.id === changing);

  return (
    <Page
      title={t("plan.title", { order: order.number })}
      subtitle={t("plan.hint")}
      crumbs={[
        { label: t("calendar"), to: "/calendar" },
        { label: `${order.number} · ${order.customer.label}`, to: `/orders/${order.id}` },
      ]}
      actions={
        <Button
          disabled={slots.length === 0 || query.isFetching || query.isError}
          loading={accepting.isPending}
          onClick={() => accepting.mutate()}
        >
          {t("plan.accept", { count: slots.length })}
        </Button>
      }
    >
      <Group align="flex-end">
        <MomentInput
          label={t("notBefore")}
          value={notBefore}
          onChange={({ currentTarget }) => setNotBefore(currentTarget.value)}
        />
        <Checkbox
          mb={8}
          label={t("plan.afresh")}
          checked={afresh}
          onChange={({ currentTarget }) => setAfresh(currentTarget.checked)}
        />
        {wishes.length > 0 && (
          <Button variant="subtle" onClick={() => setWishes([])}>
            {t("plan.reset")}
          </Button>
        )}
        {query.isFetching && <Loader size="xs" mb={9} />}
      </Group>
      {accepting.error && (
        <Alert color="red" icon={<IconAlertTriangle />} title={t("plan.refused")}>
          {errorText(accepting.error)}
        </Alert>
      )}
      <Loaded query={query}>
        {(plan) =>
          plan.lines.length === 0 ? (
            <Panel flush>
              <Empty title={t("plan.nothing")} hint={t("plan.nothing.hint")} />
            </Panel>
          ) : (
            <>
              <Outcome plan={plan} />
              <Preview plan={plan} onWish={wish} onOpen={setChanging} />
              <Panel flush title={t("plan.slots")}>
                <DataTable
                  items={plan.lines.map((line) => ({ ...line, id: line.test.id }))}
                  columns={[
                    { label: c("serial"), nowrap: true, render: ({ test }) => test.serial },
                    {
                      label: c("test"),
                      render: ({ test }) => (
                        <>
                          <TextLink to={`/tests/${test.id}`}>{test.number}</TextLink> {test.title}
                          {test.witnessed && ` · ${t("witnessed")}`}
                        </>
                      ),
                    },
                    { label: t("length"), numeric: true, nowrap: true, render: ({ minutes }) => times.length(minutes) },
                    {
                      label: t("when"),
                      render: ({ slot, late, reasons }) => (
                        <Text component="div" c={late || !slot ? "red.8" : undefined} maw={520}>
                          {slot && times.span(slot.starts_at, slot.ends_at)}
                          {late && ` · ${t("late")}`}
                          {reasons.map((reason) => (
                            <div key={reason}>{reason}</div>
                          ))}
                        </Text>
                      ),
                    },
                    { label: c("bench"), nowrap: true, render: ({ bench }) => bench?.label },
                    {
                      label: c("role.engineer"),
                      secondary: true,
                      nowrap: true,
                      render: ({ engineer }) => engineer?.label,
                    },
                    { label: t("booking"), nowrap: true, render: ({ status }) => t(`status.${status}`) },
                    {
                      label: "",
                      render: ({ id }) => (
                        <Button
                          variant={wishFor(id) ? "light" : "subtle"}
                          size="compact-sm"
                          onClick={() => setChanging(id)}
                        >
                          {t(wishFor(id) ? "plan.changed" : "plan.change")}
                        </Button>
                      ),
                    },
                  ]}
                />
              </Panel>
            </>
          )
        }
      </Loaded>
      {changed && (
        <WishDialog line={changed} wish={wishFor(changed.test.id)} onWish={wish} onClose={() => setChanging(null)} />
      )}
    </Page>
  );
}

export default function PlanPage() {
  return <Loaded query={useItem(orders())}>{(order) => <Planner key={order.id} order={order} />}</Loaded>;
}
