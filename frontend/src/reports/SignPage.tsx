import { Alert, Button, Group, List, Loader, NativeSelect, PasswordInput, Stack, Text, Textarea } from "@mantine/core";
import { IconAlertTriangle, IconFileText } from "@tabler/icons-react";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Navigate } from "react-router";

import { api, ApiError, call, type Schemas } from "../api/client";
import { type Language, LANGUAGE_NAMES, LANGUAGES, useLanguage, useWords } from "../i18n";
import { useRefresh } from "../shared/actions";
import { VerdictBadge } from "../shared/badges";
import { DataTable } from "../shared/DataTable";
import { Form } from "../shared/Form";
import { Facts, Page, Panel, TextLink } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded, useErrorText } from "../shared/states";
import { useItem } from "../shared/useItem";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { useTestColumns } from "../testing/summary";
import words from "./words";

type Draft = Schemas["DraftOut"];

const POLL_MS = 500;

/** Fetched by the page and not by a link, so that the wait and any refusal are shown. */
function DraftButton({ pump, language }: { pump: Draft["pump"]; language: Language }) {
  const t = useWords(words);
  const errorText = useErrorText();
  const fetching = useMutation({
    mutationFn: () =>
      call(
        api.GET("/api/v1/pumps/{id}/draft/pdf", {
          params: { path: { id: pump.id }, query: { language } },
          parseAs: "blob",
        }),
      ),
    onSuccess: (pdf) => {
      const href = URL.createObjectURL(pdf);
      Object.assign(document.createElement("a"), { href, download: `${t("draft.file")} ${pump.label}.pdf` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },
  });
  return (
    <>
      <Button
        variant="default"
        leftSection={<IconFileText size={16} />}
        loading={fetching.isPending}
        onClick={() => fetching.mutate()}
      >
        {t("draft")}
      </Button>
      {fetching.error && (
        <Text c="red.8" role="alert" w="100%">
          {errorText(fetching.error)}
        </Text>
      )}
    </>
  );
}

function SignForm({ draft, language, onQueued }: { draft: Draft; language: Language; onQueued: (id: number) => void }) {
  const t = useWords(words);
  const refresh = useRefresh();
  const form = useServerForm({
    initial: { password: "", reason: "" },
    required: draft.supersedes ? ["password", "reason"] : ["password"],
    async save(values) {
      try {
        const body = { ...values, language, evaluation_ids: draft.evaluation_ids };
        return await call(api.POST("/api/v1/pumps/{id}/signings", { params: { path: { id: draft.pump.id } }, body }));
      } catch (error) {
        if (error instanceof ApiError && error.status === 409) await refresh();
        throw error;
      }
    },
    onSaved: ({ id }) => onQueued(id),
  });
  return (
    <Panel title={t("signature")} hint={t("signature.hint")}>
      <Form form={form} submitLabel={t("sign.confirm")}>
        {draft.supersedes && (
          <Textarea
            autosize
            minRows={2}
            label={t("reason", { number: draft.supersedes.label })}
            description={t("reason.hint")}
            {...form.field("reason")}
          />
        )}
        <PasswordInput maw={340} label={t("password")} autoComplete="current-password" {...form.field("password")} />
      </Form>
    </Panel>
  );
}

function Signing({ draft }: { draft: Draft }) {
  const t = useWords(words);
  const c = useWords(common);
  const isManager = useHasRole()("manager");
  const [language, setLanguage] = useState(useLanguage());
  const [watched, setWatched] = useState(0);
  if (draft.signing?.state === "queued" && draft.signing.id > watched) setWatched(draft.signing.id);
  const progress = useQuery({
    queryKey: ["signing", watched],
    queryFn: () => call(api.GET("/api/v1/signings/{id}", { params: { path: { id: watched } } })),
    enabled: watched > 0,
    refetchInterval: ({ state }) => (state.data && state.data.state !== "queued" ? false : POLL_MS),
  });
  const { number, procedure, bench, verdict } = useTestColumns();
  const latest = watched > 0 ? progress.data : draft.signing;
  const underWay = watched > 0 && latest?.state !== "failed";
  if (watched > 0 && latest?.report) return <Navigate to={`/reports/${latest.report.id}`} replace />;

  return (
    <Page narrow title={t("sign")} crumbs={[{ label: draft.pump.label, to: `/pumps/${draft.pump.id}` }]}>
      <Panel flush title={t("holds")} hint={t("holds.hint")}>
        <Stack p="md" gap="md">
          <Facts
            facts={[
              { label: t("conclusion"), value: draft.conclusion && <VerdictBadge large verdict={draft.conclusion} /> },
              { label: c("pump"), value: draft.pump.label },
              { label: c("customer"), value: draft.customer.label },
              {
                label: t("supersedes"),
                value: draft.supersedes && (
                  <TextLink to={`/reports/${draft.supersedes.id}`}>{draft.supersedes.label}</TextLink>
                ),
              },
            ]}
          />
        </Stack>
        {draft.tests.length === 0 ? (
          <Empty compact title={t("holds.none")} />
        ) : (
          <>
            <DataTable
              items={draft.tests}
              link={({ id }) => `/tests/${id}`}
              columns={[number, procedure, bench, verdict]}
            />
            <Group p="md" gap="xs" align="flex-end" style={{ borderTop: "1px solid var(--line)" }}>
              <NativeSelect
                label={t("language")}
                disabled={underWay}
                value={language}
                data={LANGUAGES.map((value) => ({ value, label: LANGUAGE_NAMES[value] }))}
                onChange={({ currentTarget }) => setLanguage(currentTarget.value as Language)}
              />
              <DraftButton pump={draft.pump} language={language} />
            </Group>
          </>
        )}
      </Panel>
      {latest?.state === "failed" && (
        <Alert color="red" icon={<IconAlertTriangle />} title={t("failed")}>
          {latest.failure.map((text) => (
            <Text key={text}>{text}</Text>
          ))}
        </Alert>
      )}
      {underWay ? (
        <Alert role="status" icon={<Loader size="xs" />} title={t("underWay")}>
          {t("underWay.hint")}
        </Alert>
      ) : draft.obstacles.length > 0 || !isManager ? (
        <Alert color="yellow" icon={<IconAlertTriangle />} title={t(isManager ? "blocked" : "managersOnly")}>
          <List size="sm">
            {draft.obstacles.map((text) => (
              <List.Item key={text}>{text}</List.Item>
            ))}
          </List>
        </Alert>
      ) : (
        <SignForm draft={draft} language={language} onQueued={setWatched} />
      )}
    </Page>
  );
}

export default function SignPage() {
  const query = useItem({
    key: ["draft"],
    get: (id) => call(api.GET("/api/v1/pumps/{id}/draft", { params: { path: { id } } })),
  });
  return <Loaded query={query}>{(draft) => <Signing key={draft.pump.id} draft={draft} />}</Loaded>;
}
