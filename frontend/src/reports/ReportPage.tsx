import { Alert, Anchor, Code, Stack, Text } from "@mantine/core";
import { IconArrowsExchange } from "@tabler/icons-react";

import { api, call } from "../api/client";
import { History } from "../audit/History";
import { LANGUAGE_NAMES, useWords } from "../i18n";
import { VerdictBadge } from "../shared/badges";
import { useProcedureName } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { Facts, Page, Panel, StaffLink, TextLink } from "../shared/layout";
import { STAFF, useHasRole } from "../shared/session";
import { Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { DownloadButton, EvidenceButton, type Report, SupersededBadge } from "./parts";
import { ReportDoubts } from "./ReportDoubts";
import { ReportedResults } from "./ReportedResults";
import words from "./words";

function HowToVerify({ report }: { report: Report }) {
  const t = useWords(words);
  return (
    <Panel title={t("verify")}>
      <Stack gap="xs">
        <Text>
          {t("verify.authority")}{" "}
          <Anchor href="/api/v1/signing/ca.pem" download>
            {t("verify.download")}
          </Anchor>
        </Text>
        <Text>{t("verify.command")}</Text>
        <Code block>{`pumplab verify ${report.number}.pdf --trust ca.pem`}</Code>
        <Text size="xs" c="dimmed">
          {t("verify.digest")} <Code style={{ overflowWrap: "anywhere" }}>{report.sha256}</Code>
        </Text>
      </Stack>
    </Panel>
  );
}

export default function ReportPage() {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const procedureName = useProcedureName();
  const staff = useHasRole()(...STAFF);
  const query = useItem({
    key: ["reports"],
    get: (id) => call(api.GET("/api/v1/reports/{id}", { params: { path: { id } } })),
  });
  return (
    <Loaded query={query}>
      {(report) => (
        <Page
          narrow={!staff}
          title={t("title", { number: report.number })}
          crumbs={[{ label: t("reports"), to: "/reports" }]}
          badges={<SupersededBadge report={report} />}
          actions={
            <>
              {staff && <EvidenceButton report={report} />}
              <DownloadButton report={report} />
            </>
          }
        >
          {report.superseded_by && (
            <Alert color="yellow" icon={<IconArrowsExchange />} py="xs">
              {t("superseded.hint")}{" "}
              <TextLink to={`/reports/${report.superseded_by.id}`}>{report.superseded_by.label}</TextLink>
            </Alert>
          )}
          {staff && <ReportDoubts id={report.id} />}
          <Panel>
            <Facts
              facts={[
                { label: t("conclusion"), value: <VerdictBadge large verdict={report.conclusion} /> },
                { label: c("pump"), value: <TextLink to={`/pumps/${report.pump.id}`}>{report.pump.label}</TextLink> },
                {
                  label: c("customer"),
                  value: <StaffLink to={`/customers/${report.customer.id}`}>{report.customer.label}</StaffLink>,
                },
                { label: t("signed"), value: `${report.signer}\n${dates.dateTime(report.signed_at)}` },
                { label: c("language"), value: LANGUAGE_NAMES[report.language] },
                {
                  label: t("supersedes"),
                  value: report.supersedes && (
                    <TextLink to={`/reports/${report.supersedes.id}`}>{report.supersedes.label}</TextLink>
                  ),
                },
                { label: c("reason"), value: report.reason, wide: true },
              ]}
            />
          </Panel>
          <Panel flush title={t("tests")}>
            <DataTable
              items={report.tests}
              link={({ id }) => `/tests/${id}`}
              columns={[
                { label: c("test"), nowrap: true, render: (test) => test.number },
                { label: c("procedure"), render: (test) => procedureName(test.procedure) },
                { label: c("verdict"), render: (test) => <VerdictBadge verdict={test.verdict} /> },
              ]}
            />
          </Panel>
          {staff && <ReportedResults report={report} />}
          <HowToVerify report={report} />
          <History type="reports" id={report.id} />
        </Page>
      )}
    </Loaded>
  );
}
