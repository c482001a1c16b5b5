import { IconWand } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { DataTable } from "../shared/DataTable";
import { TextLink } from "../shared/layout";
import common from "../shared/words";
import { type Booking, Findings, useTimes } from "./display";
import words from "./words";

export function PlanButton({ orderId }: { orderId: number }) {
  const t = useWords(words);
  return (
    <OfferButton
      roles={["manager"]}
      size="compact-sm"
      variant="default"
      leftSection={<IconWand size={14} />}
      label={t("plan")}
      to={`/orders/${orderId}/schedule`}
    />
  );
}

/** With `replan`, the first booking of each order offers to plan it again. */
export function BookingTable({ bookings, replan }: { bookings: Booking[]; replan?: boolean }) {
  const t = useWords(words);
  const c = useWords(common);
  const times = useTimes();
  const offer = ({ id, test }: Booking) =>
    test &&
    bookings.find((one) => one.test?.order.id === test.order.id)?.id === id && <PlanButton orderId={test.order.id} />;
  return (
    <DataTable
      items={bookings}
      link={times.link}
      columns={[
        { label: t("when"), render: (one) => times.span(one.starts_at, one.ends_at) },
        {
          label: c("test"),
          render: ({ test, notes, findings }) => (
            <>
              {test && <TextLink to={`/tests/${test.id}`}>{test.number}</TextLink>}{" "}
              {test ? `${test.title} · ${test.serial}` : notes}
              <Findings findings={findings} />
            </>
          ),
        },
        { label: c("bench"), nowrap: true, render: ({ bench }) => bench.label },
        { label: c("role.engineer"), secondary: true, nowrap: true, render: ({ engineer }) => engineer?.label },
        ...(replan ? [{ label: "", render: offer }] : []),
      ]}
    />
  );
}
