import { Button, Group } from "@mantine/core";
import { IconActivity } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { Panel, TextLink } from "../shared/layout";
import { liveLink } from "./queries";
import words from "./words";

type Capture = Schemas["Capture"];

/** History counts in milliseconds and leaves out its end, where a window leaves out its start. */
export function samplesLink({ bench_id, since, until }: Capture): string {
  const after = (instant: string) => new Date(Date.parse(instant) + 1).toISOString();
  return `/benches/${bench_id}/history?${new URLSearchParams({ from: after(since), to: after(until) }).toString()}`;
}

/** From a captured row to its raw samples. `columns` are those that the reader is looking at. */
export function SamplesLink({ capture, columns }: { capture: Capture; columns: string[] }) {
  const t = useWords(words);
  const seconds = Math.round((Date.parse(capture.until) - Date.parse(capture.since)) / 1000);
  const notes = [
    capture.imported && t("samples.imported"),
    capture.amended && t("samples.amended"),
    columns.some((name) => capture.corrected.includes(name)) && t("samples.corrected"),
  ].filter(Boolean);
  return (
    <>
      <TextLink to={samplesLink(capture)}>{t("samples", { seconds })}</TextLink>
      {notes.length > 0 && ` (${notes.join("; ")})`}
    </>
  );
}

export function LiveButton({ test }: { test: Schemas["TestOut"] }) {
  const t = useWords(words);
  return (
    test.bench &&
    ["planned", "running"].includes(test.state) && (
      <Button
        component={Link}
        to={liveLink(test.bench.id, test.id)}
        variant="default"
        leftSection={<IconActivity size={16} />}
      >
        {t("liveBench")}
      </Button>
    )
  );
}

/** A demonstration's invitation to its simulated benches. */
export function TryLive() {
  const t = useWords(words);
  const { data = [] } = useQuery({
    queryKey: ["simulators"],
    queryFn: () => call(api.GET("/api/v1/simulators")),
    staleTime: Infinity,
  });
  return (
    data.length > 0 && (
      <Panel title={t("try")} hint={t("try.hint")}>
        <Group gap="xs">
          {data.map(({ bench, pump }) => (
            <Button
              key={bench.id}
              component={Link}
              to={liveLink(bench.id)}
              variant="light"
              leftSection={<IconActivity size={16} />}
            >
              {t(`pump.${pump}`)}
            </Button>
          ))}
        </Group>
      </Panel>
    )
  );
}
