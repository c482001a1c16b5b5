import { Alert, Button, Text } from "@mantine/core";
import { IconAlertTriangle, IconArchive, IconLock, IconPencil } from "@tabler/icons-react";
import { useNavigate } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { History } from "../audit/History";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { EditButton, OfferButton } from "../shared/buttons";
import { DataTable } from "../shared/DataTable";
import { useDates } from "../shared/dates";
import { FormModal } from "../shared/Form";
import { Facts, Page, Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Loaded } from "../shared/states";
import { useItem } from "../shared/useItem";
import { useServerForm } from "../shared/useServerForm";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { BenchTime } from "./parts";
import words from "./programme-words";
import { at, programmes } from "./sources";
import planning from "./words";

type Programme = Schemas["ProgrammeOut"];

const LOOKS = {
  draft: { tone: "neutral", icon: IconPencil, dashed: true },
  approved: { tone: "active", icon: IconLock },
  retired: { tone: "neutral", icon: IconArchive },
} as const;

const takeStep = ({ id, version }: Programme, verb: Schemas["ProgrammeStep"]["verb"]) =>
  call(api.POST("/api/v1/programmes/{id}/steps", { ...at(id), body: { version, verb } }));

export function ProgrammeStatus({ status }: Pick<Programme, "status">) {
  const t = useWords(words);
  return <StatusBadge {...LOOKS[status]}>{t(`status.${status}`)}</StatusBadge>;
}

function Approval({ programme, onClose }: { programme: Programme; onClose: () => void }) {
  const t = useWords(words);
  const form = useServerForm({ initial: {}, save: () => takeStep(programme, "approve"), onSaved: onClose });
  return (
    <FormModal form={form} size="md" title={programme.label} submitLabel={t("approve")} onClose={onClose}>
      <Text>{t("approve.hint")}</Text>
    </FormModal>
  );
}

function Actions({ programme }: { programme: Programme }) {
  const t = useWords(words);
  const navigate = useNavigate();
  const step = useAction((verb: "revise" | "retire" | "restore") => takeStep(programme, verb));
  const { id, status } = programme;
  const shelve = status === "retired" ? "restore" : "retire";
  if (!useHasRole()("manager")) return null;
  return (
    <>
      <Button variant="subtle" color="gray" disabled={step.isPending} onClick={() => step.mutate(shelve)}>
        {t(shelve)}
      </Button>
      <OfferButton roles={["manager"]} variant="default" label={t("copy")} to={`/programmes/new?copy=${id}`} />
      {status === "draft" ? (
        <>
          <EditButton roles={["manager"]} to={`/programmes/${id}/edit`} />
          <OfferButton
            roles={["manager"]}
            label={t("approve")}
            dialog={(close) => <Approval programme={programme} onClose={close} />}
          />
        </>
      ) : (
        <Button
          variant="default"
          disabled={step.isPending}
          onClick={() => step.mutate("revise", { onSuccess: (next) => void navigate(`/programmes/${next.id}/edit`) })}
        >
          {t("revise")}
        </Button>
      )}
    </>
  );
}

function Items({ programme: { items, source } }: { programme: Programme }) {
  const t = useWords(words);
  const p = useWords(planning);
  const c = useWords(common);
  return (
    <Panel flush title={p("tests")} hint={source ? t("source", { source }) : t("source.ours")}>
      <DataTable
        exported
        items={items.map((item) => ({ ...item, id: item.procedure }))}
        columns={[
          {
            label: c("procedure"),
            render: ({ title, need, after }) => (
              <>
                <Text c={need === "omitted" ? "dimmed" : undefined}>{title}</Text>
                {need !== "omitted" && after.length > 0 && <Minor>{p("after", { tests: after.join(", ") })}</Minor>}
              </>
            ),
          },
          {
            label: t("need"),
            render: ({ need, by_table }) => (
              <>
                <Text fw={need === "required" ? 600 : undefined} c={need === "omitted" ? "dimmed" : undefined}>
                  {t(`need.${need}`)}
                </Text>
                {by_table && by_table !== need && <Minor>{t("byTable", { need: t(`need.${by_table}`) })}</Minor>}
              </>
            ),
          },
          { label: t("limits"), render: (item) => item.need !== "omitted" && c(item.needs_limits ? "yes" : "no") },
          { label: p("time"), render: (item) => item.need !== "omitted" && <BenchTime {...item} /> },
        ]}
      />
    </Panel>
  );
}

export default function ProgrammePage() {
  const t = useWords(words);
  const p = useWords(planning);
  const c = useWords(common);
  const dates = useDates();
  return (
    <Loaded query={useItem(programmes())}>
      {(programme) => (
        <Page
          title={programme.label}
          subtitle={`${programme.inspection} · ${programme.standard}`}
          badges={<ProgrammeStatus status={programme.status} />}
          crumbs={[{ label: t("programmes"), to: "/programmes" }]}
          actions={<Actions programme={programme} />}
        >
          {programme.departures.length > 0 && (
            <Alert color="yellow" icon={<IconAlertTriangle />}>
              {p("departures", { tests: programme.departures.join(", ") })}
            </Alert>
          )}
          <Panel>
            <Facts
              facts={[
                { label: t("aim"), value: programme.aim, wide: true },
                { label: t("method"), value: programme.method, wide: true },
                { label: t("basis"), value: programme.basis, wide: true },
                { label: c("rule"), value: programme.rule ? c(`rule.${programme.rule}`) : t("rule.usual") },
                { label: t("bench"), value: programme.bench },
                {
                  label: t("approved"),
                  value:
                    programme.approved_by && `${programme.approved_by.label}, ${dates.date(programme.approved_at)}`,
                },
              ]}
            />
          </Panel>
          <Items programme={programme} />
          <History type="programmes" id={programme.id} />
        </Page>
      )}
    </Loaded>
  );
}
