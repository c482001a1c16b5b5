import { Alert, Checkbox, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { useNavigate } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Picker } from "../shared/Picker";
import { DecimalInput } from "../shared/QuantityInput";
import { orders, pumpModels } from "../shared/sources";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import words from "./lot-words";
import { Refusal } from "./pumpDialogs";
import { programmes, useProgramme } from "./sources";
import planning from "./words";

type Request = Schemas["LotIn"];
export type LotStart = Partial<Pick<Request, "order_id" | "model_id" | "programme_id">>;

/** Only what the kind of inspection asks for is sent. */
function requestOf(values: Request, template?: string): Request {
  const { order_id, model_id, programme_id, annual_output } = values;
  if (template === "gost17335.delivery") return { ...values, annual_output: null };
  return { order_id, model_id, programme_id, annual_output, stable_process: false };
}

export function LotDialog({ start = {}, onClose }: { start?: LotStart; onClose: () => void }) {
  const t = useWords(words);
  const p = useWords(planning);
  const c = useWords(common);
  const navigate = useNavigate();
  const form = useServerForm<Request, Schemas["LotOut"]>({
    initial: { ...(start as Request), made_in_month: useDates().today(), stable_process: false },
    required: ["order_id", "model_id", "programme_id"],
    save: (values): Promise<Schemas["LotOut"]> =>
      call(api.POST("/api/v1/lots", { body: { ...requestOf(values, template), lot_size: preview.data?.lot_size } })),
    onSaved: ({ id }) => void navigate(`/lots/${id}`),
  });
  const template: string | undefined = useProgramme(form.values.programme_id).data?.template;
  const [asked] = useDebouncedValue(JSON.stringify(requestOf(form.values, template)), 250);
  const body = JSON.parse(asked) as Request;
  const preview = useQuery({
    queryKey: ["lot-preview", asked],
    queryFn: (): Promise<Schemas["ProposalOut"]> => call(api.POST("/api/v1/lots/preview", { body })),
    enabled: Boolean(body.order_id && body.model_id && template) && !form.server.pending,
    retry: false,
    gcTime: 0,
  });
  const found = preview.data;
  return (
    <FormModal form={form} title={t("new")} submitLabel={t("draw")} onClose={onClose}>
      <div className="fields">
        <Picker source={orders()} label={c("order")} disabled={Boolean(start.order_id)} {...form.field("order_id")} />
        <Picker source={pumpModels()} label={c("model")} {...form.field("model_id")} />
      </div>
      <Picker
        source={programmes(true)}
        label={p("programme")}
        description={t("programme.hint")}
        {...form.field("programme_id")}
      />
      {(template === "gost17335.periodic" || template === "gost17335.type") && (
        <DecimalInput label={t("output")} {...form.field("annual_output")} required />
      )}
      {template === "gost17335.delivery" && (
        <div className="fields">
          <TextInput type="date" label={t("month")} description={t("month.hint")} {...form.field("made_in_month")} />
          <DecimalInput label={t("sampleSize")} description={t("sampleSize.hint")} {...form.field("sample_size")} />
          {form.values.sample_size != null && (
            <>
              <DecimalInput label={t("returns")} {...form.field("returns")} />
              <Checkbox mt="xl" label={t("stable")} {...form.getInputProps("stable_process", { type: "checkbox" })} />
            </>
          )}
        </div>
      )}
      {preview.error && !form.server.error && <Refusal error={preview.error} />}
      {found && (
        <Alert py="xs" role="status">
          <Text fw={600}>
            {t("preview", { size: found.lot_size, first: found.first, last: found.last, sample: found.sample_size })}
            {template === "gbt7782.sampling" && ` Ac = ${found.accept_at}, Re = ${found.accept_at + 1}.`}
          </Text>
          {found.left_over > 0 && <Text>{t("preview.left", { number: found.left_over })}</Text>}
          <Text>{t("draw.hint")}</Text>
        </Alert>
      )}
    </FormModal>
  );
}
