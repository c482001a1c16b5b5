import { Textarea, TextInput } from "@mantine/core";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import planning from "../planning/words";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Picker } from "../shared/Picker";
import { DecimalInput } from "../shared/QuantityInput";
import { customers, orders, pumpModels, pumps } from "../shared/sources";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import words from "./words";

/** What the page around a list of pumps, or a new pump, has already settled. */
export type PumpScope = { customer_id?: number; order_id?: number; model_id?: number };

export function PumpDialog({
  pump,
  scope = {},
  onClose,
}: {
  pump?: Schemas["PumpOut"];
  scope?: PumpScope;
  onClose: () => void;
}) {
  const t = useWords(words);
  const c = useWords(common);
  const p = useWords(planning);
  const dates = useDates();
  const form = useItemForm({
    item: pump,
    source: pumps(),
    values: (item) => ({
      customer_id: (item?.customer.id ?? scope.customer_id) as number,
      order_id: item?.order.id ?? scope.order_id ?? null,
      model_id: (item?.model.id ?? scope.model_id) as number,
      serial: item?.serial ?? "",
      received_on: item ? (item.received_on ?? "") : dates.today(),
      year_made: item?.year_made ?? null,
      condition: item?.condition ?? "",
    }),
    required: ["customer_id", "model_id", "serial"],
    create: (body) => call(api.POST("/api/v1/pumps", { body: { ...body, received_on: body.received_on || null } })),
    update: (params, { customer_id, order_id, ...body }) =>
      call(api.PUT("/api/v1/pumps/{id}", { params, body: { ...body, received_on: body.received_on || null } })),
    link: ({ id }) => `/pumps/${id}`,
    onSaved: onClose,
  });
  const customerId = form.values.customer_id;
  return (
    <FormModal form={form} title={t(pump ? "pump.edit" : "pump.new")} onClose={onClose}>
      <div className="fields">
        <TextInput label={c("serial")} data-autofocus {...form.field("serial")} />
        <Picker source={pumpModels()} label={c("model")} {...form.field("model_id")} />
        <Picker
          source={customers()}
          label={c("customer")}
          description={t("pump.customer.hint")}
          disabled={Boolean(pump)}
          {...form.field("customer_id")}
          onChange={(id) => {
            form.field("customer_id").onChange(id);
            if (id !== customerId) form.setFieldValue("order_id", null);
          }}
        />
        <Picker
          source={orders(customerId)}
          label={c("order")}
          placeholder={t("pump.newOrder")}
          description={!pump && t("pump.order.hint")}
          disabled={Boolean(pump) || !customerId}
          {...form.field("order_id")}
        />
        <TextInput
          label={t("received")}
          type="date"
          max="9999-12-31"
          description={p("received.hint")}
          {...form.field("received_on")}
        />
        <DecimalInput label={p("year")} {...form.field("year_made")} />
        <Textarea
          className="wide"
          label={t("condition")}
          description={t("condition.hint")}
          autosize
          minRows={2}
          {...form.field("condition")}
        />
      </div>
    </FormModal>
  );
}
