import { Button, Code } from "@mantine/core";
import { IconActivity } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { KEEPERS } from "../../calibration/display";
import { useLanguage, useWords } from "../../i18n";
import { AddButton, OfferButton } from "../../shared/buttons";
import { DataTable } from "../../shared/DataTable";
import { useDates } from "../../shared/dates";
import { Panel } from "../../shared/layout";
import { showNumber } from "../../shared/numbers";
import { Empty, Loaded } from "../../shared/states";
import common from "../../shared/words";
import { Health } from "../Health";
import { type Channel, type Live, liveSource } from "../queries";
import telemetry from "../words";
import { ChannelDialog } from "./ChannelDialog";
import { Tokens } from "./Tokens";
import words from "./words";

function Channels({ live }: { live: Live }) {
  const t = useWords(words);
  const g = useWords(telemetry);
  const c = useWords(common);
  const language = useLanguage();
  const dates = useDates();
  const limit = (value: number | null, { unit_label }: Channel) =>
    value !== null && `${showNumber(value, language)}\u00a0${unit_label}`;
  return (
    <Panel
      flush
      title={g("channels")}
      hint={t("channels.hint")}
      actions={
        <AddButton
          minor
          roles={KEEPERS}
          label={t("channel.add")}
          dialog={(close) => <ChannelDialog live={live} onClose={close} />}
        />
      }
    >
      {live.channels.length === 0 ? (
        <Empty compact title={t("channels.none")} hint={t("channels.none.hint")} />
      ) : (
        <DataTable
          items={live.channels.map((channel) => ({ ...channel, id: channel.name }))}
          columns={[
            {
              label: t("channel"),
              render: ({ label, shown_live }) => (shown_live ? label : `${label} (${t("channel.hidden")})`),
            },
            { label: t("channel.name"), render: ({ name }) => <Code>{name}</Code> },
            { label: c("unit"), render: ({ unit_label }) => unit_label },
            { label: t("limit.low"), numeric: true, render: (one) => limit(one.alarm_low, one) },
            { label: t("limit.high"), numeric: true, render: (one) => limit(one.alarm_high, one) },
            { label: t("channel.last"), nowrap: true, secondary: true, render: ({ at }) => at && dates.exactTime(at) },
            {
              label: "",
              numeric: true,
              render: (channel) => (
                <OfferButton
                  size="compact-sm"
                  variant="subtle"
                  roles={KEEPERS}
                  label={c("edit")}
                  aria-label={`${c("edit")}: ${channel.label}`}
                  dialog={(close) => <ChannelDialog live={live} channel={channel} onClose={close} />}
                />
              ),
            },
          ]}
        />
      )}
    </Panel>
  );
}

/** The tab of a bench's page on which its agent is set up. */
export function AgentTab({ id }: { id: number }) {
  const query = useQuery({
    queryKey: ["live", id],
    queryFn: () => liveSource.get(id),
    refetchInterval: 3000,
    gcTime: 0,
  });
  return (
    <Loaded query={query}>
      {(live) => (
        <>
          <Channels live={live} />
          <Tokens live={live} />
          {live.has_token && <Health live={live} />}
        </>
      )}
    </Loaded>
  );
}

export function LiveButton({ id }: { id: number }) {
  const t = useWords(telemetry);
  return (
    <Button component={Link} to={`/benches/${id}/live`} leftSection={<IconActivity size={16} />}>
      {t("live")}
    </Button>
  );
}
