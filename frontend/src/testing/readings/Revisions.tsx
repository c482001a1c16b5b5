import { Button, Modal } from "@mantine/core";
import { IconHistory } from "@tabler/icons-react";
import { useState } from "react";

import { ReadingsExport } from "../../exports/results";
import { useWords } from "../../i18n";
import { DataTable } from "../../shared/DataTable";
import { useDates } from "../../shared/dates";
import { Empty, Loaded } from "../../shared/states";
import common from "../../shared/words";
import type { Reading, Stored } from "../grid/draft";
import { usePaging } from "../usePaging";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";
import { useRevisions, useStoredText } from "./useRemarks";
import words from "./words";

function RevisionTable({ revisions, stored }: { revisions: Reading[]; stored: Stored }) {
  const t = useWords(words);
  const c = useWords(common);
  const dates = useDates();
  const storedText = useStoredText();
  const positions = new Map(stored.readings.map(({ row }, index) => [row, index + 1]));
  const changes = revisions.flatMap((now, index) => {
    const before = revisions[index - 1];
    return before?.row === now.row ? [{ ...now, before }] : [];
  });
  const { items, pager } = usePaging(changes.toSorted((a, b) => b.id - a.id));

  function describe({ before, ...now }: Reading & { before: Reading }): string[] {
    const cells = stored.fields.map((field) => ({
      label: field.label,
      from: storedText(field, before),
      to: storedText(field, now),
    }));
    if (now.withdrawn)
      return [t("sign.withdrawn"), cells.flatMap(({ label, from }) => (from ? `${label} ${from}` : [])).join("; ")];
    cells.push({ label: t("measuredOn"), from: dates.date(before.taken_at), to: dates.date(now.taken_at) });
    const lines = cells
      .filter(({ from, to }) => from !== to)
      .map(({ label, from, to }) => `${label}: ${from || "—"} → ${to || "—"}`);
    return before.excluded === now.excluded ? lines : [t(now.excluded ? "sign.excluded" : "sign.included"), ...lines];
  }

  if (changes.length === 0) return <Empty compact title={t("revisions.none")} />;
  return (
    <>
      <DataTable
        items={items}
        columns={[
          { label: "#", numeric: true, render: ({ row }) => positions.get(row) ?? "—" },
          {
            label: t("revisions.change"),
            render: (change) => describe(change).map((line) => <div key={line}>{line}</div>),
          },
          { label: c("reason"), render: ({ reason }) => reason },
          {
            label: t("revisions.by"),
            render: ({ entered_by, created_at }) => (
              <>
                {entered_by.label}
                <div className="nowrap">{dates.dateTime(created_at)}</div>
              </>
            ),
          },
        ]}
      />
      {pager}
    </>
  );
}

/** Opens every correction and withdrawal, each with the values that it replaced. */
export function RevisionsButton({ readings: { stored } }: { readings: Readings }) {
  const t = useWords(words);
  const c = useWords(common);
  const [opened, setOpened] = useState(false);
  const query = useRevisions(opened);
  const { test, readings } = useTest().workspace;
  return (
    <>
      <Button
        size="xs"
        variant="subtle"
        color="gray"
        leftSection={<IconHistory size={15} />}
        onClick={() => setOpened(true)}
      >
        {t("revisions")}
      </Button>
      <Modal
        opened={opened}
        onClose={() => setOpened(false)}
        title={t("revisions")}
        size="60rem"
        closeOnClickOutside
        closeButtonProps={{ "aria-label": c("close") }}
      >
        <Loaded query={query}>{(revisions) => <RevisionTable revisions={revisions} stored={stored} />}</Loaded>
      </Modal>
      {readings.length > 0 && <ReadingsExport testId={test.id} />}
    </>
  );
}
