import { TextInput } from "@mantine/core";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { FormModal } from "../shared/Form";
import { Picker } from "../shared/Picker";
import { customers, orders } from "../shared/sources";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import words from "./words";

export function OrderDialog({
  order,
  customerId,
  onClose,
}: {
  order?: Schemas["OrderOut"];
  customerId?: number;
  onClose: () => void;
}) {
  const t = useWords(words);
  const c = useWords(common);
  const form = useItemForm({
    item: order,
    source: orders(),
    values: (item) => ({
      customer_id: (item?.customer.id ?? customerId) as number,
      reference: item?.reference ?? "",
      due_on: item?.due_on ?? "",
    }),
    required: ["customer_id"],
    create: (values) => call(api.POST("/api/v1/orders", { body: { ...values, due_on: values.due_on || null } })),
    update: (params, { customer_id, ...values }) =>
      call(api.PUT("/api/v1/orders/{id}", { params, body: { ...values, due_on: values.due_on || null } })),
    link: ({ id }) => `/orders/${id}`,
    onSaved: onClose,
  });
  return (
    <FormModal form={form} title={t(order ? "order.edit" : "order.new")} size="md" onClose={onClose}>
      <Picker
        source={customers()}
        label={c("customer")}
        disabled={Boolean(order)}
        description={t("order.customer.hint")}
        {...form.field("customer_id")}
      />
      <TextInput label={t("reference")} description={t("reference.hint")} {...form.field("reference")} />
      <TextInput label={t("due")} type="date" max="9999-12-31" {...form.field("due_on")} />
    </FormModal>
  );
}
