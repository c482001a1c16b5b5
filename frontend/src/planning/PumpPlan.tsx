import { Alert, Button, Group, Menu, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { StateBadge, VerdictBadge } from "../shared/badges";
import { OfferButton } from "../shared/buttons";
import { useProcedureName } from "../shared/catalogue";
import { DataTable } from "../shared/DataTable";
import { Panel, TextLink } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { Empty, Loaded } from "../shared/states";
import common from "../shared/words";
import { Minor } from "../testing/summary";
import { ReasonDialog, RetestButton, WitnessPoint } from "./itemActions";
import { BenchTime, ConclusionBadge, ItemBadge } from "./parts";
import { ApplyDialog } from "./pumpDialogs";
import { at, useTerms } from "./sources";
import words from "./words";

type Plan = Schemas["AppliedProgramme"];
type Pump = Schemas["PumpOut"];

function usePlan(id: number) {
  return useQuery({ queryKey: ["plan", id], queryFn: () => call(api.GET("/api/v1/pumps/{id}/plan", at(id))) });
}

function Attempts({ attempts }: Pick<Schemas["PlanItemOut"], "attempts">) {
  return attempts.map(({ test, state, verdict, reason }, index) => (
    <Group key={test.id} gap={6} py={1}>
      <TextLink to={`/tests/${test.id}`}>{test.label}</TextLink>
      {index < attempts.length - 1 &&
        (state === "approved" ? <VerdictBadge verdict={verdict} /> : <StateBadge state={state} />)}
      <Minor>{reason}</Minor>
    </Group>
  ));
}

function Changes({ plan }: { plan: Plan }) {
  const t = useWords(words);
  const c = useWords(common);
  const name = useProcedureName();
  const add = useAction(
    (procedure: string) => call(api.POST("/api/v1/plans/{id}/items", { ...at(plan.id), body: { procedure } })),
    c("saved"),
  );
  return (
    <>
      {plan.offered.length > 0 && (
        <Menu position="bottom-end">
          <Menu.Target>
            <Button size="xs" variant="default" loading={add.isPending}>
              {t("plan.add")}
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            {plan.offered.map((procedure) => (
              <Menu.Item key={procedure} onClick={() => add.mutate(procedure)}>
                {name(procedure)}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
      )}
      {plan.items.every(({ status }) => status === "planned" || status === "aborted") && (
        <OfferButton
          roles={["manager"]}
          size="xs"
          variant="default"
          label={t("plan.withdraw")}
          dialog={(close) => (
            <ReasonDialog
              title={plan.programme.label}
              hint={t("plan.withdraw.hint")}
              submitLabel={t("plan.withdraw")}
              save={(body) => call(api.POST("/api/v1/plans/{id}/withdrawal", { ...at(plan.id), body }))}
              onClose={close}
            />
          )}
        />
      )}
    </>
  );
}

function PlanPanel({ plan, lots }: { plan: Plan; lots: Schemas["Ref"][] }) {
  const t = useWords(words);
  const c = useWords(common);
  const manager = useHasRole()("manager");
  return (
    <Panel
      flush
      title={plan.inspection}
      hint={
        <>
          <TextLink to={`/programmes/${plan.programme.id}`}>{plan.programme.label}</TextLink>
          {lots.map(({ id, label }) => (
            <span key={id}>
              {" · "}
              <TextLink to={`/lots/${id}`}>{label}</TextLink>
            </span>
          ))}
        </>
      }
      actions={
        <>
          <ConclusionBadge conclusion={plan.conclusion} />
          {manager && <Changes plan={plan} />}
        </>
      }
    >
      {plan.departures.length > 0 && (
        <Alert color="yellow" radius={0} py="xs">
          {t("departures", { tests: plan.departures.join(", ") })}
        </Alert>
      )}
      <DataTable
        exported
        items={plan.items}
        columns={[
          {
            label: c("procedure"),
            render: ({ title, need, after, witness, witnessing, attempts }) => (
              <>
                {title}
                {need === "agreed" && <Text span c="dimmed">{` · ${t("need.agreed")}`}</Text>}
                {after.length > 0 && <Minor>{t("after", { tests: after.map(({ label }) => label).join(", ") })}</Minor>}
                {witness && <WitnessPoint testId={attempts.at(-1)?.test.id ?? 0} seen={witnessing} />}
              </>
            ),
          },
          { label: t("attempts"), render: ({ attempts }) => <Attempts attempts={attempts} /> },
          { label: c("state"), render: ({ status }) => <ItemBadge status={status} /> },
          {
            label: c("bench"),
            secondary: true,
            render: ({ bench, bench_level }) => (
              <>
                {bench.label}
                <Minor>{bench_level}</Minor>
              </>
            ),
          },
          { label: t("time"), secondary: true, render: (item) => <BenchTime {...item} /> },
          { label: "", numeric: true, render: (item) => <RetestButton item={item} /> },
        ]}
      />
    </Panel>
  );
}

export function PumpConclusion({ id }: { id: number }) {
  return <ConclusionBadge conclusion={usePlan(id).data?.conclusion ?? null} />;
}

/** A pump's programmes, for staff. */
export function PumpPlan({ pump }: { pump: Pump }) {
  const t = useWords(words);
  const programmeId = useTerms(pump.order.id).data?.programme?.id;
  return (
    <Loaded query={usePlan(pump.id)}>
      {({ plans, lots }) =>
        plans.length > 0 ? (
          plans.map((plan) => <PlanPanel key={plan.id} plan={plan} lots={lots} />)
        ) : (
          <Panel
            flush
            title={t("programme")}
            actions={
              <OfferButton
                roles={["manager"]}
                size="xs"
                variant="default"
                label={t("apply")}
                dialog={(close) => <ApplyDialog pumps={[pump]} programmeId={programmeId} onClose={close} />}
              />
            }
          >
            <Empty compact title={t("plan.none")} hint={t("plan.none.hint")} />
          </Panel>
        )
      }
    </Loaded>
  );
}
