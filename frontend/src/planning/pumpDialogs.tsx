import { Alert, Checkbox, Text, Textarea, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";

import { api, ApiError, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Picker } from "../shared/Picker";
import { DecimalInput } from "../shared/QuantityInput";
import { benches, pumpModels } from "../shared/sources";
import { useErrorText } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { at, programmes } from "./sources";
import words from "./words";

interface ForPumps {
  pumps: { id: number; serial: string }[];
  onClose: () => void;
}

const SAMPLED = ["gbt7782.sampling", "gost17335.periodic", "gost17335.type"];

function shortList(serials: string[]): string {
  return (serials.length > 12 ? [...serials.slice(0, 5), "…", ...serials.slice(-3)] : serials).join(", ");
}

function Serials({ serials }: { serials: string[] }) {
  const t = useWords(words);
  return (
    <Text>
      <b>{t("pumps.chosen", { number: serials.length })}</b> · {shortList(serials)}
    </Text>
  );
}

/** Why a preview was refused. */
export function Refusal({ error }: { error: unknown }) {
  const errorText = useErrorText();
  const reasons = error instanceof ApiError ? error.errors.map(({ message }) => message).join(" ") : "";
  return (
    <Alert color="yellow" py="xs" role="status">
      {reasons || errorText(error)}
    </Alert>
  );
}

function RangePreview({ orderId, ...range }: { orderId: number; first: string; last: string; model_id?: number }) {
  const t = useWords(words);
  const [asked] = useDebouncedValue(JSON.stringify(range), 250);
  const query = JSON.parse(asked) as typeof range;
  const { data, error } = useQuery({
    queryKey: ["serials", orderId, query],
    queryFn: () => call(api.GET("/api/v1/orders/{id}/serials", { params: { path: { id: orderId }, query } })),
    enabled: Boolean(query.first.trim()),
    retry: false,
  });
  if (error) return <Refusal error={error} />;
  return (
    data && (
      <Alert color={data.taken.length ? "yellow" : undefined} py="xs" role="status">
        <Serials serials={data.serials} />
        {data.taken.length > 0 && t("taken", { serials: shortList(data.taken) })}
      </Alert>
    )
  );
}

export function AddPumpsDialog({
  orderId,
  programme,
  onClose,
}: {
  orderId: number;
  programme?: Schemas["ProgrammeOut"];
  onClose: () => void;
}) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const form = useServerForm({
    initial: {
      model_id: undefined as unknown as number,
      first: "",
      last: "",
      year_made: null as number | null,
      arrived: true,
      received_on: dates.today(),
      condition: "",
      apply_programme: Boolean(programme && !SAMPLED.includes(programme.template)),
    },
    required: ["model_id", "first", "received_on"],
    save: ({ arrived, ...values }) => {
      const body = arrived ? values : { ...values, received_on: null, condition: "" };
      return call(api.POST("/api/v1/orders/{id}/pumps", { ...at(orderId), body }));
    },
    done: c("saved"),
    onSaved: onClose,
  });
  const { first, last, model_id, arrived } = form.values;
  return (
    <FormModal form={form} title={t("pumps.add")} submitLabel={t("pumps.add")} onClose={onClose}>
      <div className="fields">
        <TextInput label={t("first")} placeholder="A-0098" data-autofocus {...form.field("first")} />
        <TextInput label={t("last")} description={t("last.hint")} {...form.field("last")} />
        <Picker source={pumpModels()} label={c("model")} {...form.field("model_id")} />
        <DecimalInput label={t("year")} {...form.field("year_made")} />
      </div>
      {!form.server.pending && <RangePreview orderId={orderId} first={first} last={last} model_id={model_id} />}
      <Checkbox label={t("arrived")} {...form.getInputProps("arrived", { type: "checkbox" })} />
      {arrived && (
        <div className="fields">
          <TextInput label={t("received")} type="date" max={dates.today()} {...form.field("received_on")} />
          <Textarea label={t("condition")} autosize {...form.field("condition")} />
        </div>
      )}
      {programme && (
        <Checkbox
          label={t("apply.now", { programme: programme.label })}
          description={programme.for_lots && t("apply.now.hint")}
          {...form.getInputProps("apply_programme", { type: "checkbox" })}
        />
      )}
    </FormModal>
  );
}

export function ReceiptDialog({ orderId, pumps, onClose }: ForPumps & { orderId: number }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const form = useServerForm({
    initial: { pump_ids: pumps.map(({ id }) => id), received_on: dates.today(), condition: "" },
    required: ["received_on"],
    save: (body) => call(api.POST("/api/v1/orders/{id}/receipts", { ...at(orderId), body })),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} size="md" title={t("receive")} onClose={onClose}>
      <Serials serials={pumps.map(({ serial }) => serial)} />
      <TextInput label={t("received")} type="date" max={dates.today()} {...form.field("received_on")} />
      <Textarea label={t("condition")} autosize minRows={2} data-autofocus {...form.field("condition")} />
    </FormModal>
  );
}

export function ApplyDialog({ pumps, programmeId, onClose }: ForPumps & { programmeId?: number }) {
  const t = useWords(words);
  const c = useWords(common);
  const form = useServerForm({
    initial: { pump_ids: pumps.map(({ id }) => id), programme_id: programmeId as number, bench_id: null },
    required: ["programme_id"],
    save: (body) => call(api.POST("/api/v1/plans", { body })),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} size="md" title={t("apply")} submitLabel={t("apply")} onClose={onClose}>
      <Serials serials={pumps.map(({ serial }) => serial)} />
      <Picker source={programmes()} label={t("programme")} {...form.field("programme_id")} />
      <Picker source={benches()} label={c("bench")} placeholder={t("bench.best")} {...form.field("bench_id")} />
    </FormModal>
  );
}
