import { Button, Textarea } from "@mantine/core";
import { IconLock, IconLockOpen } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useParams } from "react-router";

import { api, call } from "../api/client";
import { History } from "../audit/History";
import { useLanguage, useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { OfferButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Facts, Page, Panel, TextLink } from "../shared/layout";
import { showNumber } from "../shared/numbers";
import { useHasRole } from "../shared/session";
import { Loaded, NotFound } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { Figures, Standing } from "./Findings";
import { Impacts } from "./Impacts";
import { Links, type Nonconformity, OpenBadge } from "./parts";
import decisionWords from "./decision-words";
import words from "./words";

const ANALYSING_POLL_MS = 1000;
const IDLE_POLL_MS = 30_000;
const MOST_CUSTOMERS = 20;

function ReopenButton({ found: { id, version } }: { found: Nonconformity }) {
  const d = useWords(decisionWords);
  const mayReopen = useHasRole()("manager");
  const reopen = useAction(() =>
    call(api.POST("/api/v1/nonconformities/{id}/analysis", { params: { path: { id } }, body: { version } })),
  );
  return (
    mayReopen && (
      <Button
        variant="default"
        leftSection={<IconLockOpen size={16} />}
        loading={reopen.isPending}
        onClick={() => reopen.mutate()}
      >
        {d("reopen")}
      </Button>
    )
  );
}

function CloseDialog({ found: { id, version, number }, onClose }: { found: Nonconformity; onClose: () => void }) {
  const d = useWords(decisionWords);
  const form = useServerForm({
    initial: { conclusion: "" },
    required: ["conclusion"],
    save: (values) =>
      call(
        api.POST("/api/v1/nonconformities/{id}/closing", { params: { path: { id } }, body: { ...values, version } }),
      ),
    onSaved: onClose,
  });
  return (
    <FormModal form={form} title={d("close.title", { number })} submitLabel={d("close")} onClose={onClose}>
      <Textarea
        data-autofocus
        autosize
        minRows={3}
        label={d("conclusion")}
        description={d("close.hint")}
        {...form.field("conclusion")}
      />
    </FormModal>
  );
}

function Details({ found }: { found: Nonconformity }) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const c = useWords(common);
  const dates = useDates();
  const language = useLanguage();
  const { instrument, certificate, customers, closed_by } = found;
  const more = customers.length - MOST_CUSTOMERS;
  // The server dates the doubt from 1970 when there is no good calibration to go back to.
  const since = Date.parse(found.since) < Date.parse("1971") ? t("ever") : dates.date(found.since);
  return (
    <Panel title={c("details")}>
      <Facts
        facts={[
          { label: c("instrument"), value: <Links to="/instruments" items={[instrument]} /> },
          {
            label: t("error"),
            value: certificate ? (
              <TextLink to={`/certificates/${certificate.id}`}>{found.error}</TextLink>
            ) : (
              showNumber(found.error, language)
            ),
          },
          { label: t("period"), value: `${since} –\n${dates.dateTime(found.until)}` },
          { label: t("opened"), value: `${found.opened_by.label}\n${dates.dateTime(found.created_at)}` },
          { label: t("closed"), value: closed_by && `${closed_by.label}\n${dates.dateTime(found.closed_at)}` },
          { label: t("description"), value: found.description, wide: true },
          { label: d("conclusion"), value: found.conclusion, wide: true },
          {
            label: t("customers"),
            wide: true,
            value: customers.length > 0 && (
              <>
                <Links to="/customers" items={customers.slice(0, MOST_CUSTOMERS)} />
                {more > 0 && ` ${t("more", { count: more })}`}
              </>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function View({ id }: { id: number }) {
  const t = useWords(words);
  const d = useWords(decisionWords);
  const language = useLanguage();
  const query = useQuery({
    queryKey: ["nonconformity", id],
    queryFn: () => call(api.GET("/api/v1/nonconformities/{id}", { params: { path: { id } } })),
    refetchInterval: ({ state }) => (state.data?.analysing ? ANALYSING_POLL_MS : IDLE_POLL_MS),
  });
  return (
    <Loaded query={query}>
      {(found) => (
        <Page
          title={`${found.number} · ${found.instrument.label}`}
          crumbs={[{ label: t("nonconformities"), to: "/nonconformities" }]}
          subtitle={found.certificate ? found.error : `${t("error")}: ${showNumber(found.error, language)}`}
          badges={<OpenBadge state={found.state} />}
          actions={
            found.state === "closed" ? (
              <ReopenButton found={found} />
            ) : (
              <OfferButton
                roles={["manager"]}
                label={d("close")}
                leftSection={<IconLock size={16} />}
                disabled={found.analysing || found.undecided > 0 || found.analysed < found.total}
                dialog={(close) => <CloseDialog found={found} onClose={close} />}
              />
            )
          }
        >
          <Standing found={found} />
          <Figures found={found} />
          {(found.analysing ? found.analysed : found.total) > 0 && <Impacts found={found} />}
          <Details found={found} />
          <History type="nonconformities" id={id} />
        </Page>
      )}
    </Loaded>
  );
}

export default function NonconformityPage() {
  const { id = "" } = useParams();
  return /^\d{1,15}$/.test(id) ? <View key={id} id={Number(id)} /> : <NotFound />;
}
