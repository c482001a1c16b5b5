import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";

import { api, call, multipart } from "../../api/client";
import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { useServerForm } from "../../shared/useServerForm";
import common from "../../shared/words";
import { type Certificate, type Instrument, useInstrumentText } from "../display";
import { firstFaulty, MOST_POINTS, pointOf, pointsOf, type Row, rowOf, STAGES } from "./points";
import words from "./words";

/** `replaces` is the entry to correct. */
export function useCertificateForm(instrument: Instrument, replaces: Certificate | undefined, onSaved: () => void) {
  const t = useWords(words);
  const c = useWords(common);
  const model = replaces ?? instrument.certificate;
  const usualUnit = useInstrumentText().usualUnit(instrument);
  return useServerForm({
    initial: {
      file: null as File | null,
      number: replaces?.number ?? "",
      laboratory: replaces?.laboratory ?? "",
      issuer: model?.issuer ?? "accredited",
      accreditation: replaces?.accreditation ?? "",
      calibrated_on: replaces?.calibrated_on ?? "",
      valid_until: replaces?.valid_until ?? "",
      standard_ids: replaces?.standards.map((standard) => standard.instrument.id) ?? [],
      given: model?.uncertainty ? "single" : "points",
      uncertainty: replaces?.uncertainty ?? "",
      unit: replaces?.unit ?? usualUnit,
      as_found: replaces?.as_found.map(rowOf) ?? [],
      as_left: replaces?.as_left.map(rowOf) ?? [],
      correction: model?.correction ?? "interpolation",
      degree: String(model?.degree ?? 1),
      reason: "",
    },
    required: ["number", "laboratory", "calibrated_on", "valid_until", replaces ? "reason" : "file"],
    check: (values) => {
      const faults: Record<string, string> = {};
      if (values.given === "single") return values.uncertainty ? faults : { uncertainty: c("form.required") };
      if (STAGES.every((stage) => values[stage].length === 0)) faults.as_found = t("points.needed");
      for (const stage of STAGES) {
        const faulty = firstFaulty(values[stage]);
        if (faulty >= 0) faults[stage] = t("point.faulty", { point: faulty + 1 });
        if (values[stage].length > MOST_POINTS) faults[stage] = t("points.tooMany", { limit: MOST_POINTS });
      }
      return faults;
    },
    save: ({ file, given, uncertainty, unit, as_found, as_left, correction, degree, ...rest }) => {
      const results =
        given === "single"
          ? { uncertainty }
          : { unit, as_found: pointsOf(as_found), as_left: pointsOf(as_left), correction, degree: Number(degree) };
      return call(
        api.POST("/api/v1/instruments/{id}/certificates", {
          params: { path: { id: instrument.id } },
          body: { details: JSON.stringify({ ...rest, ...results, replaces_id: replaces?.id }) },
          bodySerializer: (body) => multipart({ ...body, file }),
        }),
      );
    },
    done: c("saved"),
    onSaved,
  });
}

export type CertificateForm = ReturnType<typeof useCertificateForm>;

/** The server's judgement of the points as they stand in the form. */
export function useDraft({ id }: Instrument, { values }: CertificateForm, replaces?: Certificate) {
  const today = useDates().today();
  const draft = {
    calibrated_on: values.calibrated_on >= "1900" ? values.calibrated_on : today,
    unit: values.unit,
    as_found: pointsOf(values.as_found),
    as_left: pointsOf(values.as_left),
    replaces_id: replaces?.id,
  };
  const [settled] = useDebouncedValue(JSON.stringify(draft), 250);
  const body = JSON.parse(settled) as typeof draft;
  const asked = values.given === "points" && body.as_found.length + body.as_left.length > 0;
  const { data } = useQuery({
    queryKey: ["draft", id, settled],
    queryFn: () => call(api.POST("/api/v1/instruments/{id}/certificates/draft", { params: { path: { id } }, body })),
    enabled: asked,
    placeholderData: (previous) => (asked ? previous : undefined),
  });
  const judged = asked ? data : undefined;
  return {
    opensNonconformity: judged?.opens_nonconformity ?? false,
    leftOut: (judged?.as_left.length ? judged.as_left : judged?.as_found)?.some(
      (point) => point.in_tolerance === false,
    ),
    judge(row: Row) {
      const own = pointOf(row);
      return STAGES.flatMap((stage) => judged?.[stage] ?? []).find(
        ({ reference, indicated }) => reference === own?.reference && indicated === own.indicated,
      )?.in_tolerance;
    },
  };
}
