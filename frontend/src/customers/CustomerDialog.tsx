import { Textarea, TextInput } from "@mantine/core";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { FormModal } from "../shared/Form";
import { customers } from "../shared/sources";
import { useItemForm } from "../shared/useItemForm";
import common from "../shared/words";
import words from "./words";

export function CustomerDialog({ customer, onClose }: { customer?: Schemas["CustomerOut"]; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const form = useItemForm({
    item: customer,
    source: customers(),
    values: (item) => ({
      name: item?.name ?? "",
      address: item?.address ?? "",
      contact: item?.contact ?? "",
      notes: item?.notes ?? "",
    }),
    required: ["name"],
    create: (body) => call(api.POST("/api/v1/customers", { body })),
    update: (params, body) => call(api.PUT("/api/v1/customers/{id}", { params, body })),
    link: ({ id }) => `/customers/${id}`,
    onSaved: onClose,
  });
  return (
    <FormModal form={form} title={t(customer ? "customer.edit" : "customer.new")} onClose={onClose}>
      <TextInput label={c("name")} data-autofocus {...form.field("name")} />
      <Textarea label={t("address")} description={t("address.hint")} autosize minRows={2} {...form.field("address")} />
      <TextInput label={t("contact")} {...form.field("contact")} />
      <Textarea label={c("notes")} description={t("notes.hint")} autosize minRows={2} {...form.field("notes")} />
    </FormModal>
  );
}
