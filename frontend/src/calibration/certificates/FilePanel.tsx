import { Alert, FileInput, Group, Loader, NativeSelect, Stack, Text } from "@mantine/core";
import { IconFileCertificate, IconInfoCircle } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, multipart, type Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { Panel } from "../../shared/layout";
import { Problems } from "../../testing/importing/parts";
import { type Certificate, type Instrument, useInstrumentText } from "../display";
import { Notice } from "../Notices";
import { rowOf, type Stage, STAGES } from "./points";
import type { CertificateForm } from "./useCertificateForm";
import words from "./words";

type Read = Schemas["CertificateRead"];
/** The index of the series that fills each stage, or -1. */
type Taken = Record<Stage, number>;

/** Results with nothing before an adjustment are as found: only so are they judged against the tolerance. */
function proposed({ series }: Read): Taken {
  const found = series.findIndex(({ stage }) => stage === "as_found");
  if (found < 0) return { as_found: 0, as_left: -1 };
  const left = series.findIndex(({ stage, unit }) => stage === "as_left" && unit === series[found]?.unit);
  return { as_found: found, as_left: left };
}

interface FilePanelProps {
  instrument: Instrument;
  replaces?: Certificate;
  form: CertificateForm;
}

/** The certificate's file. A Digital Calibration Certificate fills in the form. */
export function FilePanel({ instrument, replaces, form }: FilePanelProps) {
  const t = useWords(words);
  const text = useInstrumentText();
  const [taken, setTaken] = useState<Taken>({ as_found: -1, as_left: -1 });

  function take({ series }: Read, next: Taken) {
    const rows = (stage: Stage) => series[next[stage]]?.points.map(rowOf) ?? [];
    const unit = (series[next.as_found] ?? series[next.as_left])?.unit ?? form.values.unit;
    setTaken(next);
    form.setValues({ given: "points", unit, as_found: rows("as_found"), as_left: rows("as_left") });
  }

  function choose(read: Read, stage: Stage, index: number) {
    const other = stage === "as_found" ? "as_left" : "as_found";
    const agrees =
      index < 0 || (taken[other] !== index && read.series[taken[other]]?.unit === read.series[index]?.unit);
    take(read, { ...taken, [stage]: index, ...(!agrees && { [other]: -1 }) });
  }

  const reading = useMutation({
    mutationFn: (file: File) =>
      call(
        api.POST("/api/v1/instruments/{id}/certificates/digital", {
          params: { path: { id: instrument.id } },
          body: { file: file as unknown as string },
          bodySerializer: multipart,
        }),
      ),
  });

  function fill(read: Read) {
    const { number, laboratory, accreditation, calibrated_on, valid_until } = read;
    form.setValues({ number, laboratory, accreditation, calibrated_on, valid_until });
    take(read, proposed(read));
  }

  const read = reading.data;
  const series = read?.series.map(({ name, stage, unit }, index) => ({
    value: String(index),
    label: `${name || t(stage)}, ${text.unit(instrument, unit)}`,
  }));
  return (
    <Panel>
      <Stack gap="sm">
        <FileInput
          label={t("file")}
          placeholder={replaces?.file.name ?? t("file.choose")}
          description={t(replaces ? "file.kept" : "file.hint")}
          accept="application/pdf,.pdf,.xml"
          leftSection={reading.isPending ? <Loader size={14} /> : <IconFileCertificate size={16} />}
          {...form.field("file")}
          onChange={(file) => {
            if (!file) return;
            form.setFieldValue("file", file);
            if (/\.xml$/i.test(file.name)) reading.mutate(file, { onSuccess: fill });
            else reading.reset();
          }}
        />
        <Problems texts={[]} error={reading.error} />
        {read?.serial && instrument.serial && read.serial !== instrument.serial && (
          <Notice mild>{t("digital.serial", { theirs: read.serial, ours: instrument.serial })}</Notice>
        )}
        {read && (
          <Alert icon={<IconInfoCircle />} py="xs">
            <Text>{t("digital.read")}</Text>
            {read.series.every(({ stage }) => stage === "as_left") && <Text>{t("digital.unadjusted")}</Text>}
            {read.notes.map((note, index) => (
              <Text key={index}>{note}</Text>
            ))}
            <Group mt="xs" gap="sm">
              {STAGES.map((stage) => (
                <NativeSelect
                  key={stage}
                  size="xs"
                  w={260}
                  label={t(`digital.${stage}`)}
                  data={[{ value: "-1", label: t("digital.none") }, ...(series ?? [])]}
                  value={String(taken[stage])}
                  onChange={({ currentTarget }) => choose(read, stage, Number(currentTarget.value))}
                />
              ))}
            </Group>
          </Alert>
        )}
      </Stack>
    </Panel>
  );
}
