import { useQuery } from "@tanstack/react-query";

import { api, call } from "../../api/client";
import { History } from "../../audit/History";
import { useWords } from "../../i18n";
import { Page, Panel, TextLink } from "../../shared/layout";
import { PagedList } from "../../shared/PagedList";
import { Empty, Loaded } from "../../shared/states";
import common from "../../shared/words";
import { CancelButton } from "../signing/parts";
import signingWords from "../signing/words";
import { Keys } from "./Keys";
import { Numbering } from "./Numbering";
import { Stamps } from "./Stamps";
import words from "./words";

const POLL_MS = 5000;

function Queue() {
  const t = useWords(words);
  const s = useWords(signingWords);
  const c = useWords(common);
  return (
    <Panel flush title={t("queue")}>
      <PagedList
        queryKey={["signings"]}
        load={(cursor) =>
          call(api.GET("/api/v1/signings", { params: { query: { state: "queued", cursor, limit: 10 } } }))
        }
        refetchInterval={POLL_MS}
        columns={[
          { label: c("pump"), render: ({ pump }) => <TextLink to={`/pumps/${pump.id}/sign`}>{pump.label}</TextLink> },
          { label: c("state"), render: ({ waiting }) => waiting ?? s("row.queued") },
          { label: "", numeric: true, render: ({ id }) => <CancelButton id={id} /> },
        ]}
        empty={<Empty compact title={t("queue.none")} />}
      />
    </Panel>
  );
}

export default function SigningSettingsPage() {
  const t = useWords(words);
  const query = useQuery({ queryKey: ["signing-settings"], queryFn: () => call(api.GET("/api/v1/signing/settings")) });
  return (
    <Loaded query={query}>
      {(settings) => (
        <Page
          title={t("title")}
          subtitle={
            <>
              {t("public")} <TextLink to="/verify">{t("public.link")}</TextLink>
            </>
          }
        >
          <Keys />
          <Numbering settings={settings} />
          <Stamps key={settings.stamp_url} settings={settings} />
          <Queue />
          <History type="signing_settings" id={1} />
        </Page>
      )}
    </Loaded>
  );
}
