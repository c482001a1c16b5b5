import { Button, Group, SimpleGrid, Stack, Text, TextInput, Title } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { Form } from "../shared/Form";
import { Facts } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Loaded } from "../shared/states";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { BookingTable } from "./BookingTable";
import { Dialog } from "./Dialog";
import { at, type Downtime, MomentInput, useMoments, useTimes } from "./display";
import words from "./words";

type Subject = { name: string; bench_id?: number; engineer_id?: number };
export type DowntimeOpening = Subject | { id: number };

interface FormProps {
  subject?: Subject;
  stored?: Downtime;
  onSaved: (saved: Downtime) => void;
  onCancel: () => void;
}

function DowntimeForm({ subject, stored, onSaved, onCancel }: FormProps) {
  const t = useWords(words);
  const c = useWords(common);
  const moments = useMoments();
  const [now] = useState(Date.now);
  const valuesOf = (from?: Downtime) => ({
    version: from?.version ?? 0,
    reason: from?.reason ?? "",
    starts_at: moments.typed(from?.starts_at ?? now),
    ends_at: moments.typed(from?.ends_at),
  });
  const form = useServerForm({
    initial: valuesOf(stored),
    required: ["reason", "starts_at"],
    save: ({ version, reason, starts_at, ends_at }) => {
      const span = {
        reason,
        starts_at: moments.instant(starts_at, stored?.starts_at),
        ends_at: ends_at ? moments.instant(ends_at, stored?.ends_at) : null,
      };
      const whose = { bench_id: subject?.bench_id, engineer_id: subject?.engineer_id };
      return stored
        ? call(api.PUT("/api/v1/downtimes/{id}", { ...at(stored.id), body: { ...span, version } }))
        : call(api.POST("/api/v1/downtimes", { body: { ...span, ...whose } }));
    },
    reload: stored && (async () => valuesOf(await call(api.GET("/api/v1/downtimes/{id}", at(stored.id))))),
    onSaved,
  });
  return (
    <Form form={form} onCancel={onCancel}>
      <TextInput label={c("reason")} data-autofocus {...form.field("reason")} />
      <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="sm">
        <MomentInput label={t("start")} {...form.field("starts_at")} />
        <MomentInput label={t("end")} description={t("down.end.hint")} {...form.field("ends_at")} />
      </SimpleGrid>
    </Form>
  );
}

function Effect({ downtime, onClose }: { downtime: Schemas["DowntimeEffect"]; onClose: () => void }) {
  const t = useWords(words);
  const c = useWords(common);
  const times = useTimes();
  const keeps = useHasRole()("manager", "engineer");
  const [editing, setEditing] = useState(false);
  const [now] = useState(Date.now);
  const { id, version, reason, starts_at, ends_at, displaced } = downtime;
  const begun = Date.parse(starts_at) <= now;
  const ending = useAction(async () => {
    const body = { version, reason, starts_at, ends_at: new Date().toISOString() };
    if (begun) await call(api.PUT("/api/v1/downtimes/{id}", { ...at(id), body }));
    else await call(api.DELETE("/api/v1/downtimes/{id}", { params: { path: { id }, query: { version } } }));
    onClose();
  }, c("saved"));
  const stop = () => setEditing(false);
  if (editing) return <DowntimeForm stored={downtime} onSaved={stop} onCancel={stop} />;
  return (
    <Stack gap="sm">
      <Facts
        facts={[
          { label: c("bench"), value: downtime.bench?.label },
          { label: c("role.engineer"), value: downtime.engineer?.label },
          { label: c("reason"), value: reason },
          { label: t("when"), wide: true, value: times.span(starts_at, ends_at) },
        ]}
      />
      {displaced.length === 0 ? (
        <Text c="dimmed">{t("displaced.none")}</Text>
      ) : (
        <div>
          <Title order={3}>{t("displaced", { count: displaced.length })}</Title>
          <Text c="dimmed" mb="xs">
            {t("displaced.hint")}
          </Text>
          <BookingTable replan bookings={displaced.map((one) => ({ ...one, findings: [] }))} />
        </div>
      )}
      <Group justify="flex-end" gap="xs">
        {keeps && (!ends_at || Date.parse(ends_at) > now) && (
          <Button variant="default" loading={ending.isPending} onClick={() => ending.mutate()}>
            {begun ? t("down.end") : c("remove")}
          </Button>
        )}
        {keeps && (
          <Button variant="default" onClick={() => setEditing(true)}>
            {c("edit")}
          </Button>
        )}
        <Button onClick={onClose}>{t("done")}</Button>
      </Group>
    </Stack>
  );
}

/** Enters a downtime or an absence, or opens one, and lists the bookings that it displaces. */
export function DowntimeDialog({ opening, onClose }: { opening: DowntimeOpening; onClose: () => void }) {
  const t = useWords(words);
  const [id, setId] = useState("id" in opening ? opening.id : 0);
  const query = useQuery({
    queryKey: ["downtime", id],
    queryFn: () => call(api.GET("/api/v1/downtimes/{id}", at(id))),
    enabled: id > 0,
    gcTime: 0,
  });
  if ("name" in opening && !id)
    return (
      <Dialog
        title={t(opening.bench_id ? "takeDown.benches" : "takeDown.engineers", { name: opening.name })}
        onClose={onClose}
      >
        <DowntimeForm subject={opening} onSaved={(saved) => setId(saved.id)} onCancel={onClose} />
      </Dialog>
    );
  return (
    <Dialog size="56rem" title={t(query.data?.engineer ? "absence" : "downtimes")} onClose={onClose}>
      <Loaded query={query}>{(downtime) => <Effect downtime={downtime} onClose={onClose} />}</Loaded>
    </Dialog>
  );
}
