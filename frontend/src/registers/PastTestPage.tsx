import "../testing/testing.css";
import "./registers.css";

import { Alert, Button, Group, Modal, Stack, Text, Textarea } from "@mantine/core";
import { IconArchive } from "@tabler/icons-react";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { History } from "../audit/History";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { OfferButton } from "../shared/buttons";
import { useProcedureName } from "../shared/catalogue";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel, TextLink } from "../shared/layout";
import { Plot } from "../shared/Plot";
import { Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { ResultTable } from "../testing/results/ResultTable";
import { PastCurves } from "./panels";
import { HistoryBadge } from "./parts";
import words from "./words";

const SOURCE = {
  key: ["past-tests"],
  get: (id: number) => call(api.GET("/api/v1/past-tests/{id}", { params: { path: { id } } })),
};

function StrikeOutDialog({ test: { id, version }, onClose }: { test: Schemas["PastTestOut"]; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const [reason, setReason] = useState("");
  const strike = useAction(() =>
    call(api.POST("/api/v1/past-tests/{id}/strike-out", { params: { path: { id } }, body: { version, reason } })),
  );
  return (
    <Modal opened onClose={onClose} title={t("strikeOut")} closeButtonProps={{ "aria-label": c("close") }}>
      <Stack gap="sm">
        <Text>{t("strikeOut.hint")}</Text>
        <Textarea
          required
          data-autofocus
          label={c("reason")}
          value={reason}
          onChange={({ currentTarget }) => setReason(currentTarget.value)}
        />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            {c("cancel")}
          </Button>
          <Button
            color="red"
            disabled={!reason.trim()}
            loading={strike.isPending}
            onClick={() => strike.mutate(undefined, { onSuccess: onClose })}
          >
            {t("strikeOut")}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}

export default function PastTestPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const procedureName = useProcedureName();
  return (
    <Loaded query={useItem(SOURCE)}>
      {({ test, source, tables, conditions, figures, calculated }) => (
        <Page
          title={test.number}
          subtitle={procedureName(test.procedure)}
          badges={<HistoryBadge />}
          crumbs={[{ label: t("past"), to: "/past-tests" }]}
          actions={
            !test.struck_out && (
              <OfferButton
                roles={["manager", "engineer"]}
                variant="default"
                label={t("strikeOut")}
                dialog={(close) => <StrikeOutDialog test={test} onClose={close} />}
              />
            )
          }
        >
          {test.struck_out && (
            <Alert color="red" py="xs" title={t("struckOut")}>
              {test.struck_out}
            </Alert>
          )}
          <Alert color="gray" py="xs" role="note" icon={<IconArchive />}>
            {t("past.hint")} {t(calculated ? "past.calculated" : "past.uncalculated")}
          </Alert>
          <Panel>
            <Facts
              facts={[
                { label: c("pump"), value: <TextLink to={`/pumps/${test.pump.id}`}>{test.pump.label}</TextLink> },
                { label: c("customer"), value: test.customer.label },
                { label: t("testedOn"), value: dates.date(test.tested_on) },
                { label: c("bench"), value: test.former_bench },
                { label: t("formerVerdict"), value: test.former_verdict && t(`former.${test.former_verdict}`) },
                { label: t("formerReport"), value: test.former_report },
                { label: t("formerNumber"), value: test.former_number },
                { label: t("testedBy"), value: test.tested_by },
                { label: t("original"), value: <TextLink to={`/import/${source.id}`}>{source.name}</TextLink> },
                { label: c("notes"), value: test.notes, wide: true },
              ]}
            />
          </Panel>
          <div className="past-charts">
            {figures.map((figure) => (
              <Panel key={figure.id} flush title={figure.title} actions={<HistoryBadge />}>
                <Plot figure={figure} label={figure.title} height={figure.panels > 1 ? 750 : undefined} />
              </Panel>
            ))}
            {!test.struck_out && <PastCurves modelId={test.model.id} procedure={test.procedure} pastTestId={test.id} />}
          </div>
          {tables.map((table) => (
            <ResultTable key={table.id} table={table} />
          ))}
          {conditions.map(({ id, title, facts }) => (
            <Panel key={id} title={title}>
              <Facts facts={facts.map(({ label, text }) => ({ label, value: text }))} />
            </Panel>
          ))}
          <History type="past_tests" id={test.id} />
        </Page>
      )}
    </Loaded>
  );
}
