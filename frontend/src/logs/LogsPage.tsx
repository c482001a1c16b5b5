import "../testing/testing.css";

import { Button, FileButton, Progress, Stack, Text } from "@mantine/core";
import { IconAlertTriangle, IconCheck, IconFileImport, IconHourglass, IconPencil } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { type DragEvent, useState } from "react";
import { Link, useSearchParams } from "react-router";

import { api, call, type Schemas } from "../api/client";
import exportWords from "../exports/words";
import { LOCALES, useLanguage, useWords } from "../i18n";
import { useRefresh } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { useDates } from "../shared/dates";
import { Page, Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import common from "../shared/words";
import { liveSource } from "../telemetry/queries";
import { Problems } from "../testing/importing/parts";
import { LogDialog } from "./LogDialog";
import { type Log, logLink, showSize, uploadLog } from "./queries";
import words from "./words";

const LOOKS = {
  uploading: { tone: "neutral", icon: IconHourglass },
  draft: { tone: "neutral", icon: IconPencil },
  refused: { tone: "bad", icon: IconAlertTriangle },
  running: { tone: "active", icon: IconHourglass },
  imported: { tone: "good", icon: IconCheck },
} as const;

function BenchLogs({ bench }: { bench: Schemas["Ref"] }) {
  const e = useWords(exportWords);
  const t = useWords(words);
  const c = useWords(common);
  const language = useLanguage();
  const dates = useDates();
  const refresh = useRefresh();
  const mayImport = useHasRole()("engineer");
  const [address, setAddress] = useSearchParams();
  const opened = Number(address.get("log"));
  const [share, setShare] = useState(0);
  const upload = useMutation({
    mutationFn: (file: File) => uploadLog(bench.id, file, setShare),
    onSuccess: ({ id }) => setAddress({ log: String(id) }),
    onSettled: () => void refresh(),
  });
  const take = (file?: File | null) => file && !upload.isPending && upload.mutate(file);

  function drop(event: DragEvent) {
    event.preventDefault();
    if (event.type === "drop") take(event.dataTransfer.files[0]);
  }

  function badge({ state, problems }: Log) {
    const shown = problems.length > 0 ? "refused" : state;
    return <StatusBadge {...LOOKS[shown]}>{t(`state.${shown}`)}</StatusBadge>;
  }

  return (
    <Page
      title={t("title", { bench: bench.label })}
      crumbs={[{ label: bench.label, to: `/benches/${bench.id}` }]}
      actions={
        <Button component={Link} to={`/benches/${bench.id}/history`} variant="default">
          {t("history")}
        </Button>
      }
    >
      {mayImport && (
        <div className="drop-zone" onDragOver={drop} onDrop={drop}>
          {upload.isPending ? (
            <Stack gap="xs" p="lg" role="status">
              <Text>{t("sending", { name: upload.variables.name })}</Text>
              <Progress value={100 * share} animated aria-label={t("state.uploading")} />
            </Stack>
          ) : (
            <Empty compact title={t("drop")} hint={t("drop.hint")}>
              <FileButton onChange={take} inputProps={{ "aria-label": t("file") }}>
                {(props) => (
                  <Button {...props} leftSection={<IconFileImport size={16} />}>
                    {t("choose")}
                  </Button>
                )}
              </FileButton>
            </Empty>
          )}
        </div>
      )}
      <Problems texts={[]} error={upload.error} />
      <Panel flush>
        <PagedList<Log>
          queryKey={["logs", bench.id]}
          load={(cursor) =>
            call(api.GET("/api/v1/benches/{id}/logs", { params: { path: { id: bench.id }, query: { cursor } } }))
          }
          refetchInterval={5000}
          empty={<Empty compact title={t("none")} />}
          link={logLink}
          columns={[
            { label: t("file"), render: ({ label }) => label },
            { label: c("state"), render: badge },
            { label: t("from"), nowrap: true, render: ({ first_at }) => first_at && dates.exactTime(first_at) },
            { label: t("to"), nowrap: true, render: ({ last_at }) => last_at && dates.exactTime(last_at) },
            {
              label: t("rows"),
              numeric: true,
              render: ({ rows }) => rows > 0 && rows.toLocaleString(LOCALES[language]),
            },
            {
              label: t("size"),
              numeric: true,
              nowrap: true,
              render: ({ size }) => showSize(size, language),
              exact: { unit: e("bytes"), value: ({ size }) => size },
            },
            {
              label: t("uploaded"),
              secondary: true,
              render: ({ by, created_at }) => `${by.label}, ${dates.dateTime(created_at)}`,
            },
          ]}
        />
      </Panel>
      {opened > 0 && (
        <LogDialog
          key={opened}
          id={opened}
          onClose={() => {
            setAddress({});
            void refresh();
          }}
        />
      )}
    </Page>
  );
}

export default function LogsPage() {
  return <Loaded query={useItem(liveSource)}>{({ bench }) => <BenchLogs bench={bench} />}</Loaded>;
}
