import { Select, Textarea, TextInput } from "@mantine/core";

import { useWords } from "../i18n";
import type { ServerForm } from "../shared/useServerForm";
import words from "./words";

/** The laboratory's details, whose paths in the form begin with `prefix`. */
export function LaboratoryFields({ field, prefix = "" }: { field: ServerForm<object>["field"]; prefix?: string }) {
  const t = useWords(words);
  const zone = field(`${prefix}time_zone`);
  const zones = [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone"), String(zone.value)])];
  return (
    <div className="fields">
      <TextInput className="wide" label={t("laboratory.name")} {...field(`${prefix}name`)} />
      <Textarea className="wide" label={t("laboratory.address")} autosize minRows={2} {...field(`${prefix}address`)} />
      <TextInput
        className="wide"
        label={t("laboratory.accreditation")}
        description={t("laboratory.accreditation.hint")}
        {...field(`${prefix}accreditation`)}
      />
      <Select
        label={t("laboratory.zone")}
        description={t("laboratory.zone.hint")}
        searchable
        allowDeselect={false}
        data={zones}
        {...zone}
      />
      <TextInput
        label={t("laboratory.prefix")}
        description={t("laboratory.prefix.hint")}
        maxLength={12}
        {...field(`${prefix}report_prefix`)}
      />
    </div>
  );
}
