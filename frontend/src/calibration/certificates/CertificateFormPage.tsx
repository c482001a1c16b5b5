import { Input, NativeSelect, Textarea, TextInput } from "@mantine/core";
import { useNavigate, useSearchParams } from "react-router";

import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { Form } from "../../shared/Form";
import { FormPageLoader } from "../../shared/FormPageLoader";
import { Page, Panel } from "../../shared/layout";
import { Picker } from "../../shared/Picker";
import { instruments } from "../../shared/sources";
import { NotFound } from "../../shared/states";
import common from "../../shared/words";
import type { Certificate, Instrument } from "../display";
import { Notice } from "../Notices";
import general from "../words";
import { FilePanel } from "./FilePanel";
import { lastValidDay } from "./points";
import { ResultsEditor } from "./ResultsEditor";
import { type CertificateForm, useCertificateForm, useDraft } from "./useCertificateForm";
import words from "./words";

const ISSUERS = ["accredited", "national", "in_house"] as const;

function Particulars({ instrument, form }: { instrument: Instrument; form: CertificateForm }) {
  const t = useWords(words);
  const g = useWords(general);
  const c = useWords(common);
  const dates = useDates();
  const months = instrument.interval_months;
  const { calibrated_on, valid_until } = form.values;
  const proposed = !valid_until || valid_until === lastValidDay(calibrated_on, months);
  return (
    <Panel title={c("details")}>
      <div className="fields">
        <TextInput label={t("number")} {...form.field("number")} />
        <TextInput
          label={t("calibratedOn")}
          type="date"
          max={dates.today()}
          {...form.field("calibrated_on")}
          onChange={({ currentTarget: { value } }) =>
            form.setValues({ calibrated_on: value, ...(proposed && { valid_until: lastValidDay(value, months) }) })
          }
        />
        <TextInput
          label={g("validUntil")}
          description={t("validUntil.hint", { interval: g("months", { count: months }) })}
          type="date"
          max="9999-12-31"
          {...form.field("valid_until")}
        />
        <TextInput label={t("laboratory")} {...form.field("laboratory")} />
        <NativeSelect
          label={t("issuer")}
          data={ISSUERS.map((value) => ({ value, label: t(`issuer.${value}`) }))}
          {...form.field("issuer")}
        />
        <TextInput label={t("accreditation")} description={t("accreditation.hint")} {...form.field("accreditation")} />
      </div>
    </Panel>
  );
}

function Standards({ form }: { form: CertificateForm }) {
  const t = useWords(words);
  const ids = form.values.standard_ids;
  const error = form.errors.standard_ids;
  return (
    <Panel title={t("standards")} hint={t("standards.hint")}>
      <div className="fields roomy" data-path="standard_ids">
        {[...ids, null].map((id, index) => (
          <Picker
            key={id ?? `new-${index}`}
            source={instruments()}
            aria-label={t("standard", { number: index + 1 })}
            placeholder={t("standard.add")}
            error={Boolean(error)}
            value={id}
            onChange={(next) =>
              form.setFieldValue("standard_ids", [...new Set(ids.toSpliced(index, 1, ...(next ? [next] : [])))])
            }
          />
        ))}
      </div>
      {error && (
        <Input.Error mt={6} role="alert">
          {error}
        </Input.Error>
      )}
    </Panel>
  );
}

function Editor({ instrument, replaces }: { instrument: Instrument; replaces?: Certificate }) {
  const t = useWords(words);
  const g = useWords(general);
  const navigate = useNavigate();
  const home = `/instruments/${instrument.id}`;
  const leave = () => void navigate(home, { replace: true });
  const form = useCertificateForm(instrument, replaces, leave);
  const { opensNonconformity, leftOut, judge } = useDraft(instrument, form, replaces);
  return (
    <Page
      narrow
      title={`${t(replaces ? "correcting" : "new")}: ${instrument.tag}`}
      subtitle={replaces && t("correcting.hint")}
      crumbs={[
        { label: g("instruments"), to: "/instruments" },
        { label: instrument.label, to: home },
      ]}
    >
      <Form
        page
        form={form}
        onCancel={leave}
        danger={opensNonconformity}
        submitLabel={opensNonconformity ? t("opens.save") : undefined}
      >
        {replaces && (
          <Panel>
            <Textarea label={t("reason")} autosize minRows={2} {...form.field("reason")} />
          </Panel>
        )}
        <FilePanel instrument={instrument} replaces={replaces} form={form} />
        <Particulars instrument={instrument} form={form} />
        <Standards form={form} />
        <ResultsEditor instrument={instrument} form={form} judge={judge} />
        {opensNonconformity ? <Notice>{t("opens")}</Notice> : leftOut && <Notice mild>{t("leftOut")}</Notice>}
      </Form>
    </Page>
  );
}

export default function CertificateFormPage() {
  const corrects = useSearchParams()[0].get("corrects");
  return (
    <FormPageLoader source={instruments()}>
      {(_, instrument) => {
        const replaces = instrument?.certificates.find(({ id }) => String(id) === corrects);
        if (!instrument || (corrects && !replaces)) return <NotFound />;
        return <Editor key={`${instrument.id} ${corrects}`} instrument={instrument} replaces={replaces} />;
      }}
    </FormPageLoader>
  );
}
