import { Select, Textarea } from "@mantine/core";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Panel } from "../shared/layout";
import { instruments } from "../shared/sources";
import { Empty } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { type Instrument, INSTRUMENT_STATES, ServiceBadge } from "./display";
import { PastMomentInput } from "./PastMomentInput";
import words from "./words";

export function StateDialog({ instrument, onClose }: { instrument: Instrument; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const { id, version } = instrument;
  const blank = { state: null as Instrument["state"] | null, reason: "", since: "" };
  const form = useServerForm({
    initial: { ...blank, version },
    required: ["state", "reason"],
    save: ({ state, since, ...rest }) =>
      call(
        api.POST("/api/v1/instruments/{id}/states", {
          params: { path: { id } },
          body: { ...rest, state: state ?? instrument.state, since: since ? dates.instant(since) : null },
        }),
      ),
    reload: async () => ({ ...blank, version: (await instruments().get(id)).version }),
    done: c("saved"),
    onSaved: onClose,
  });
  const { state } = form.values;
  const others = INSTRUMENT_STATES.filter((one) => one !== instrument.state);
  return (
    <FormModal form={form} title={`${t("state.change")}: ${instrument.tag}`} onClose={onClose}>
      <div className="fields">
        <Select
          label={t("state.new")}
          description={state && state !== "in_service" && t("state.barred")}
          allowDeselect={false}
          data={others.map((value) => ({ value, label: t(`state.${value}`) }))}
          {...form.field("state")}
        />
        <PastMomentInput label={t("since")} {...form.field("since")} />
        <Textarea className="wide" label={c("reason")} autosize minRows={2} {...form.field("reason")} />
      </div>
    </FormModal>
  );
}

export function StateHistory({ instrument: { states } }: { instrument: Instrument }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  return (
    <Panel flush title={t("states")}>
      {states.length === 0 ? (
        <Empty compact title={t("states.none")} />
      ) : (
        <DataTable
          exported
          items={states.map((change, index) => ({ ...change, id: index, until: states[index - 1]?.since }))}
          columns={[
            { label: c("state"), render: ({ state }) => <ServiceBadge state={state} /> },
            { label: t("since"), nowrap: true, render: ({ since }) => dates.dateTime(since) },
            { label: t("until"), nowrap: true, render: ({ until }) => dates.dateTime(until) || t("until.now") },
            { label: c("reason"), render: ({ reason }) => reason },
            { label: t("entered"), render: ({ by }) => by.label },
          ]}
        />
      )}
    </Panel>
  );
}
