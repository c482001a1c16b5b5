import { ActionIcon, Button, Group, Select, SimpleGrid, Text, TextInput } from "@mantine/core";
import { IconPlus, IconX } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { AddButton } from "../shared/buttons";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Form, FormModal } from "../shared/Form";
import { Facts, Page, Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { at, useTimes } from "./display";
import words from "./words";

type Week = Schemas["WeekOut"];
const WEEKDAYS = [0, 1, 2, 3, 4, 5, 6];
const readWeek = () => call(api.GET("/api/v1/calendar/week"));

/** A time input knows midnight only as 00:00. */
function midnightAs(text: string, { version, periods }: Week): Week {
  const closing = (closes: string) => (closes === "00:00" || closes === "24:00" ? text : closes);
  return { version, periods: periods.map((one) => ({ ...one, closes: closing(one.closes) })) };
}

function WeekForm({ week }: { week: Week }) {
  const t = useWords(words);
  const c = useWords(common);
  const times = useTimes();
  const form = useServerForm({
    initial: midnightAs("00:00", week),
    save: (values) => call(api.PUT("/api/v1/calendar/week", { body: midnightAs("24:00", values) })),
    reload: async () => midnightAs("00:00", await readWeek()),
    done: c("saved"),
    onSaved: (saved) => form.setFieldValue("version", saved.version),
  });
  const periods = form.values.periods.map((period, index) => ({ ...period, index }));
  return (
    <Form form={form}>
      {WEEKDAYS.map((weekday) => {
        const own = periods.filter((period) => period.weekday === weekday);
        const name = times.weekday(weekday);
        const added = { weekday, opens: own.at(-1)?.closes ?? "08:00", closes: own.length ? "" : "17:00" };
        return (
          <Group key={weekday} gap="xs" role="group" aria-label={name} mih={36}>
            <Text w={110} tt="capitalize">
              {name}
            </Text>
            {own.length === 0 && <Text c="dimmed">{t("dayOff")}</Text>}
            {own.map(({ index }) => (
              <Group key={index} gap={4} wrap="nowrap">
                <TextInput type="time" aria-label={t("start")} {...form.field(`periods.${index}.opens`)} />–
                <TextInput type="time" aria-label={t("end")} {...form.field(`periods.${index}.closes`)} />
                <ActionIcon
                  variant="subtle"
                  color="gray"
                  aria-label={c("remove")}
                  onClick={() => form.removeListItem("periods", index)}
                >
                  <IconX size={15} />
                </ActionIcon>
              </Group>
            ))}
            <ActionIcon
              variant="subtle"
              title={t("period.add")}
              aria-label={t("period.add")}
              onClick={() => form.insertListItem("periods", added)}
            >
              <IconPlus size={15} />
            </ActionIcon>
          </Group>
        );
      })}
    </Form>
  );
}

function HolidayDialog({ onClose }: { onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const times = useTimes();
  const form = useServerForm({
    initial: { name: "", first_day: "", last_day: "", works_as: "off" },
    required: ["name", "first_day"],
    save: ({ works_as, last_day, ...rest }) => {
      const body = {
        ...rest,
        last_day: last_day || rest.first_day,
        works_as: works_as === "off" ? null : Number(works_as),
      };
      return call(api.POST("/api/v1/calendar/holidays", { body }));
    },
    onSaved: onClose,
  });
  const kinds = WEEKDAYS.map((day) => ({ value: String(day), label: t("worksAs", { day: times.weekday(day) }) }));
  return (
    <FormModal form={form} title={t("holiday.add")} onClose={onClose}>
      <TextInput label={c("name")} data-autofocus {...form.field("name")} />
      <SimpleGrid cols={2} spacing="sm">
        <TextInput type="date" max="8999-12-31" label={t("firstDay")} {...form.field("first_day")} />
        <TextInput
          type="date"
          max="8999-12-31"
          label={t("lastDay")}
          description={t("lastDay.hint")}
          {...form.field("last_day")}
        />
      </SimpleGrid>
      <Select
        label={t("holiday.kind")}
        allowDeselect={false}
        data={[{ value: "off", label: t("dayOff") }, ...kinds]}
        {...form.field("works_as")}
      />
    </FormModal>
  );
}

export default function HoursPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const times = useTimes();
  const manages = useHasRole()("manager");
  const week = useQuery({ queryKey: ["week"], queryFn: readWeek, gcTime: 0 });
  const holidays = useQuery({
    queryKey: ["holidays"],
    queryFn: () => call(api.GET("/api/v1/calendar/holidays", { params: { query: { limit: 200 } } })),
  });
  const removing = useAction((id: number) => call(api.DELETE("/api/v1/calendar/holidays/{id}", at(id))));
  const hoursOf = ({ periods }: Week, day: number) =>
    periods.flatMap(({ weekday, opens, closes }) => (weekday === day ? [`${opens}–${closes}`] : [])).join(", ");
  return (
    <Page
      narrow
      title={t("hours")}
      subtitle={t("zone", { zone: dates.timeZone })}
      crumbs={[{ label: t("calendar"), to: "/calendar" }]}
    >
      <Panel title={t("week")} hint={t("week.hint")}>
        <Loaded query={week}>
          {(stored) =>
            manages ? (
              <WeekForm week={stored} />
            ) : (
              <Facts
                facts={WEEKDAYS.map((day) => ({
                  label: times.weekday(day),
                  value: hoursOf(stored, day) || t("dayOff"),
                }))}
              />
            )
          }
        </Loaded>
      </Panel>
      <Panel
        flush
        title={t("holidays")}
        actions={
          <AddButton
            minor
            roles={["manager"]}
            label={t("holiday.add")}
            dialog={(close) => <HolidayDialog onClose={close} />}
          />
        }
      >
        <Loaded query={holidays}>
          {({ items }) =>
            items.length === 0 ? (
              <Empty compact title={t("holidays.none")} hint={t("holidays.none.hint")} />
            ) : (
              <DataTable
                items={items}
                columns={[
                  {
                    label: t("when"),
                    render: ({ first_day, last_day }) =>
                      [...new Set([first_day, last_day])].map((day) => dates.date(day)).join(" – "),
                  },
                  { label: c("name"), render: ({ name }) => name },
                  {
                    label: t("holiday.kind"),
                    render: ({ works_as }) =>
                      works_as === null ? t("dayOff") : t("worksAs", { day: times.weekday(works_as) }),
                  },
                  {
                    label: "",
                    numeric: true,
                    render: ({ id }) =>
                      manages && (
                        <Button variant="subtle" size="compact-sm" onClick={() => removing.mutate(id)}>
                          {c("remove")}
                        </Button>
                      ),
                  },
                ]}
              />
            )
          }
        </Loaded>
      </Panel>
    </Page>
  );
}
