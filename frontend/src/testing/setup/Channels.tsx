import { Anchor, Button, Group, Text } from "@mantine/core";
import { IconAlertTriangle, IconChevronDown } from "@tabler/icons-react";
import { useState } from "react";

import { useWords } from "../../i18n";
import { DataTable } from "../../shared/DataTable";
import { useDates } from "../../shared/dates";
import { Panel, TextLink } from "../../shared/layout";
import { Picker } from "../../shared/Picker";
import { instruments } from "../../shared/sources";
import common from "../../shared/words";
import { Uncertainty } from "../../traceability/Uncertainty";
import { Minor } from "../summary";
import { useTest } from "../useWorkspace";
import words from "../words";
import type { SetupForm } from "./useSetupForm";

/** The instrument behind each measured column, and the certificates that cover its readings. */
export function Channels({ form }: { form: SetupForm }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const {
    procedure,
    workspace: { channels, editable, readings },
  } = useTest();
  const [showsAll, setShowsAll] = useState(false);
  const all = channels.flatMap((channel) =>
    procedure.columns
      .filter(({ name }) => name === channel.column)
      .map((field) => ({ ...channel, id: field.name, field })),
  );
  const shown = all.filter(({ used, instrument }) => showsAll || (readings.length > 0 ? used : instrument));
  type Channel = (typeof all)[number];
  if (all.length === 0) return null;

  function instrumentOf({ id, field, instrument, overridden }: Channel) {
    const chosen = form.values.channels[id] ?? null;
    const origin = <Minor>{t(chosen === null ? "channel.fromBench" : "channel.own")}</Minor>;
    if (!editable)
      return (
        instrument && (
          <>
            <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>
            {origin}
          </>
        )
      );
    const fromBench = overridden ? undefined : instrument;
    const choose = (next: number | null) => form.setFieldValue(`channels.${id}`, next === fromBench?.id ? null : next);
    return (
      <>
        <Picker
          miw={220}
          source={instruments(field.dimension)}
          aria-label={field.label}
          {...form.field(`channels.${id}`)}
          {...(overridden && { placeholder: t("channel.ofBench") })}
          value={chosen ?? fromBench?.id ?? null}
          onChange={choose}
          clearable={false}
        />
        <Group gap="0 8px">
          {(chosen !== null || instrument) && origin}
          {chosen !== null && (
            <Anchor
              component="button"
              type="button"
              size="xs"
              onClick={() => form.setFieldValue(`channels.${id}`, null)}
            >
              {t("channel.back")}
            </Anchor>
          )}
        </Group>
      </>
    );
  }
  const isSaved = ({ id, instrument, overridden }: Channel) =>
    form.values.channels[id] === (overridden ? instrument?.id : null);
  const certificatesOf = ({ certificates, instrument, gap, used }: Channel) => (
    <>
      {certificates.map((one) => (
        <div key={one.id}>
          <TextLink to={`/certificates/${one.id}`}>{one.number}</TextLink>
          <Minor>{`${one.laboratory}, ${t("validUntil", { day: dates.date(one.valid_until) })}`}</Minor>
        </div>
      ))}
      {gap && (used || instrument) && (
        <Group gap={6} wrap="nowrap" c={used ? "red.8" : "yellow.8"}>
          <IconAlertTriangle size={16} style={{ flex: "none" }} />
          <Text>
            {gap} {instrument && <TextLink to={`/instruments/${instrument.id}`}>{instrument.label}</TextLink>}
          </Text>
        </Group>
      )}
    </>
  );

  return (
    <Panel flush title={t("channels")} hint={t("channels.hint")}>
      <DataTable
        items={shown}
        columns={[
          { label: t("channel"), render: ({ field }) => field.label },
          { label: c("instrument"), render: instrumentOf },
          { label: t("certificate"), render: (one) => isSaved(one) && certificatesOf(one) },
          {
            label: t("uncertainty"),
            numeric: true,
            render: (one) =>
              isSaved(one) &&
              one.certificates.map(({ id, uncertainty }) => (
                <div key={id}>
                  ±<Uncertainty text={uncertainty} />
                </div>
              )),
          },
        ]}
      />
      {editable && shown.length < all.length && (
        <Button
          m="xs"
          variant="subtle"
          size="compact-sm"
          leftSection={<IconChevronDown size={15} />}
          onClick={() => setShowsAll(true)}
        >
          {t("channels.all", { count: all.length - shown.length })}
        </Button>
      )}
    </Panel>
  );
}
