import { Button, Group, Text } from "@mantine/core";
import { IconCheck } from "@tabler/icons-react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { WithdrawButton } from "../reports/Withdrawal";
import { useAction } from "../shared/actions";
import { StatusBadge } from "../shared/badges";
import { OfferButton } from "../shared/buttons";
import { TextLink } from "../shared/layout";
import { useHasRole } from "../shared/session";
import decisionWords from "./decision-words";
import { type Impact, Links } from "./parts";

export type Cause = Pick<Schemas["NonconformitySummary"], "number" | "description">;

function ReopenButton({ test: { id, version }, comment }: { test: Impact["test"]; comment: string }) {
  const d = useWords(decisionWords);
  const reopen = useAction(() =>
    call(
      api.POST("/api/v1/tests/{id}/steps", {
        params: { path: { id } },
        body: { version, verb: "reopen", comment, confirmed: [] },
      }),
    ),
  );
  return (
    useHasRole()("manager") && (
      <Button size="compact-xs" loading={reopen.isPending} onClick={() => reopen.mutate()}>
        {d("todo.reopenNow")}
      </Button>
    )
  );
}

function Done({ text, report }: { text: string; report?: Schemas["Ref"] | null }) {
  const d = useWords(decisionWords);
  return (
    <Group gap={8}>
      <StatusBadge tone="good" icon={IconCheck}>
        {d("todo.done")}
      </StatusBadge>
      <Text size="xs">
        {text} {report && <Links to="/reports" items={[report]} />}
      </Text>
    </Group>
  );
}

/** What a decision leaves for people to do, with the way to do it; or that it is done. */
export function NextStep({ impact, found }: { impact: Impact; found: Cause }) {
  const d = useWords(decisionWords);
  const { decision, approved_since, reissued, withdrawn, outstanding, reports, test } = impact;
  if (!decision || decision === "no_effect") return null;
  const reported = reports.length > 0;
  if (!outstanding) {
    if (decision === "withdraw" && withdrawn) return <Done text={d("todo.withdrawn")} report={withdrawn} />;
    if (reissued) return <Done text={d("todo.reissued")} report={reissued} />;
    if (approved_since && !reported) return <Done text={d("todo.approved")} />;
  }
  const replacing = decision !== "withdraw";
  const redo = replacing && !approved_since;
  const steps = [
    redo && test.state === "approved" && d("todo.reopen"),
    redo && test.state === "submitted" && d("todo.return"),
    (replacing ? redo : !outstanding) && d(`todo.${decision}`),
    replacing && reported && d("todo.supersede"),
    !replacing && outstanding && d("todo.takeBack", { number: outstanding.label }),
  ];
  const reason = `${found.number}: ${found.description}`.slice(0, 500);
  return (
    <Group gap="4px 10px">
      <Text size="xs">
        <b>{d("todo")}</b> {steps.filter(Boolean).join(" → ")}
        {" · "}
        <TextLink to={`/tests/${test.id}`}>{d("todo.test")}</TextLink>
      </Text>
      {redo && test.state === "approved" && <ReopenButton test={test} comment={reason} />}
      {replacing && reported && approved_since && (
        <OfferButton
          roles={["manager"]}
          size="compact-xs"
          label={d("todo.sign")}
          to={`/pumps/${test.pump.id}/sign?${new URLSearchParams({ reason })}`}
        />
      )}
      {outstanding && <WithdrawButton report={outstanding} reason={reason} size="compact-xs" leftSection={null} />}
      {withdrawn && (
        <Text size="xs">
          {d("todo.withdrawn")} <Links to="/reports" items={[withdrawn]} />
        </Text>
      )}
    </Group>
  );
}
