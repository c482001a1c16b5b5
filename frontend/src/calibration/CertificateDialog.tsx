import { FileInput, Text, Textarea, TextInput } from "@mantine/core";
import { IconFileTypePdf } from "@tabler/icons-react";

import { api, call, multipart } from "../api/client";
import { useWords } from "../i18n";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { QuantityInput } from "../shared/QuantityInput";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { type Certificate, type Instrument, useInstrumentText } from "./display";
import words from "./words";

interface CertificateDialogProps {
  instrument: Instrument;
  /** The entry to correct. */
  replaces?: Certificate;
  onClose: () => void;
}

export function CertificateDialog({ instrument, replaces, onClose }: CertificateDialogProps) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const absolute =
    useInstrumentText()
      .dimension(instrument.dimension)
      ?.units.filter(({ value }) => value !== "%") ?? [];
  const form = useServerForm({
    initial: {
      number: replaces?.number ?? "",
      laboratory: replaces?.laboratory ?? "",
      calibrated_on: replaces?.calibrated_on ?? "",
      valid_until: replaces?.valid_until ?? "",
      uncertainty: replaces?.uncertainty ?? "",
      reason: "",
      file: null as File | null,
    },
    required: ["number", "laboratory", "calibrated_on", "valid_until", "uncertainty", replaces ? "reason" : "file"],
    save: ({ file, ...details }) =>
      call(
        api.POST("/api/v1/instruments/{id}/certificates", {
          params: { path: { id: instrument.id } },
          body: { details: JSON.stringify({ ...details, replaces_id: replaces?.id }) },
          bodySerializer: (body) => multipart({ ...body, file }),
        }),
      ),
    done: c("saved"),
    onSaved: onClose,
  });
  return (
    <FormModal
      form={form}
      title={`${t(replaces ? "certificate.correction" : "certificate.new")}: ${instrument.tag}`}
      onClose={onClose}
    >
      {replaces && <Text c="dimmed">{t("certificate.correction.hint")}</Text>}
      <div className="fields">
        <TextInput label={t("certificate.number")} data-autofocus {...form.field("number")} />
        <TextInput label={t("certificate.laboratory")} {...form.field("laboratory")} />
        <TextInput label={t("calibratedOn")} type="date" max={dates.today()} {...form.field("calibrated_on")} />
        <TextInput
          label={t("validUntil")}
          description={t("validUntil.hint")}
          type="date"
          max="9999-12-31"
          {...form.field("valid_until")}
        />
        <QuantityInput
          label={t("uncertainty")}
          description={t("uncertainty.hint")}
          units={[{ value: "%", label: t("ofReading") }, ...absolute]}
          {...form.field("uncertainty")}
        />
        <FileInput
          label={t("scan")}
          placeholder={replaces?.file.name ?? t("scan.choose")}
          description={t(replaces ? "scan.kept" : "scan.hint")}
          accept="application/pdf,.pdf"
          leftSection={<IconFileTypePdf size={16} />}
          {...form.field("file")}
        />
        {replaces && (
          <Textarea className="wide" label={t("certificate.reason")} autosize minRows={2} {...form.field("reason")} />
        )}
      </div>
    </FormModal>
  );
}
