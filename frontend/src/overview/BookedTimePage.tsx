import { api, call } from "../api/client";
import exportWords from "../exports/words";
import { useWords } from "../i18n";
import { dateFilter, flagFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { benches, users } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { useSlots } from "./slots";
import { useFigureText } from "./useFigureText";
import words from "./words";

export default function BookedTimePage() {
  const e = useWords(exportWords);
  const t = useWords(words);
  const c = useWords(common);
  const { columns, link } = useSlots();
  const { hours } = useFigureText();
  return (
    <ListPage
      title={t("bookings")}
      subtitle={t("bookings.hint")}
      crumbs={[{ label: t("today"), to: "/" }]}
      queryKey="booked-time"
      load={(query) => call(api.GET("/api/v1/overview/bookings", { params: { query } }))}
      searchHint={t("search")}
      filters={[
        dateFilter("since", t("since")),
        dateFilter("until", t("until")),
        pickerFilter("bench_id", c("bench"), benches()),
        pickerFilter("engineer_id", c("role.engineer"), users("engineer")),
        flagFilter("unsound", t("unsound")),
      ]}
      link={link}
      columns={[
        ...columns,
        {
          label: t("workingHours"),
          numeric: true,
          render: (slot) => hours(slot.hours),
          exact: { unit: e("hours"), value: (slot) => slot.hours },
        },
      ]}
      empty={<Empty title={t("bookings.none")} hint={t("bookings.none.hint")} />}
    />
  );
}
