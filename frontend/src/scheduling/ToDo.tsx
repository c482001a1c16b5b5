/** What waits for a manager, under the calendar. */
import { Box, Button, Group, Table, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { IconGripVertical } from "@tabler/icons-react";
import { keepPreviousData, useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { Panel, TextLink } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import common from "../shared/words";
import { BookingTable, PlanButton } from "./BookingTable";
import { isUnsound, useTimes } from "./display";
import { DRAGGED_TEST } from "./Timeline";
import words from "./words";

export function Unsound() {
  const t = useWords(words);
  const query = useQuery({
    queryKey: ["bookings", "unsound"],
    queryFn: () => call(api.GET("/api/v1/bookings", { params: { query: { unsound: true, limit: 200 } } })),
    refetchInterval: 30_000,
  });
  const bookings = query.data?.items.filter(isUnsound) ?? [];
  return (
    bookings.length > 0 && (
      <Panel flush title={t("look.unsound")} hint={t("unsound.hint")}>
        <Box mah={340} style={{ overflowY: "auto" }}>
          <BookingTable bookings={bookings} replan />
        </Box>
      </Panel>
    )
  );
}

export function Unbooked({ orderId, onBook }: { orderId: number | null; onBook: (testId: number) => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const times = useTimes();
  const manages = useHasRole()("manager");
  const [typed, setTyped] = useState("");
  const [q] = useDebouncedValue(typed, 200);
  const query = useInfiniteQuery({
    queryKey: ["unbooked", orderId, q],
    queryFn: ({ pageParam: cursor }) =>
      call(api.GET("/api/v1/calendar/unbooked", { params: { query: { q, order_id: orderId, cursor } } })),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
  });
  return (
    <Panel
      flush
      title={t("unbooked")}
      hint={manages && t("unbooked.hint")}
      actions={
        <TextInput
          size="xs"
          type="search"
          aria-label={c("list.search")}
          placeholder={c("list.search")}
          value={typed}
          onChange={({ currentTarget }) => setTyped(currentTarget.value)}
        />
      }
    >
      <Loaded query={query}>
        {({ pages }) => {
          const items = pages.flatMap((page) => page.items);
          const orders = [...new Map(items.map(({ test }) => [test.order.id, test])).values()];
          if (items.length === 0) return <Empty compact title={q ? c("list.noMatch") : t("unbooked.none")} />;
          return (
            <Table.ScrollContainer minWidth={640} maxHeight={420} type="native">
              <Table verticalSpacing={4}>
                {orders.map(({ order, customer, due_on }) => (
                  <Table.Tbody key={order.id}>
                    <Table.Tr bg="gray.0">
                      <Table.Th colSpan={4} scope="rowgroup" fw={500}>
                        <TextLink to={`/orders/${order.id}`}>{order.label}</TextLink> · {customer.label}
                        {due_on && (
                          <Text span inherit c={due_on < dates.today() ? "red.8" : "dimmed"}>
                            {" · "}
                            {t(due_on < dates.today() ? "overdue" : "due", { day: dates.date(due_on) })}
                          </Text>
                        )}
                      </Table.Th>
                      <Table.Td ta="right">
                        <PlanButton orderId={order.id} />
                      </Table.Td>
                    </Table.Tr>
                    {items
                      .filter(({ test }) => test.order.id === order.id)
                      .map(({ test, bench, minutes, unattended, missed }) => (
                        <Table.Tr
                          key={test.id}
                          draggable={manages}
                          onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED_TEST, String(test.id))}
                        >
                          <Table.Td>
                            <Group gap={6} wrap="nowrap">
                              {manages && <IconGripVertical size={14} cursor="grab" opacity={0.5} aria-hidden />}
                              <span>
                                <TextLink to={`/tests/${test.id}`}>{test.number}</TextLink> {test.title}
                                {missed && (
                                  <Text span c="red.8">
                                    {` · ${t("missed")}`}
                                  </Text>
                                )}
                              </span>
                            </Group>
                          </Table.Td>
                          <Table.Td>{test.pump.label}</Table.Td>
                          <Table.Td>{bench.label}</Table.Td>
                          <Table.Td>
                            {[times.length(minutes), unattended && t("unattended")].filter(Boolean).join(" · ")}
                          </Table.Td>
                          <Table.Td ta="right">
                            {manages && (
                              <Button variant="subtle" size="compact-sm" onClick={() => onBook(test.id)}>
                                {t("book")}
                              </Button>
                            )}
                          </Table.Td>
                        </Table.Tr>
                      ))}
                  </Table.Tbody>
                ))}
              </Table>
              {query.hasNextPage && (
                <Button variant="subtle" fullWidth onClick={() => query.fetchNextPage()}>
                  {c("list.more")}
                </Button>
              )}
            </Table.ScrollContainer>
          );
        }}
      </Loaded>
    </Panel>
  );
}
