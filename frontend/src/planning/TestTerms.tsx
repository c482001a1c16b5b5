import { Alert, Group, Stack } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { TextLink } from "../shared/layout";
import common from "../shared/words";
import { RetestButton, WitnessPoint } from "./itemActions";
import { at } from "./sources";
import { AgreedDeviations } from "./Terms";
import words from "./words";

/** What a test's order and programme have settled. */
export function TestTerms({ test }: { test: Schemas["TestOut"] }) {
  const t = useWords(words);
  const c = useWords(common);
  const { data } = useQuery({
    queryKey: ["test-plan", test.id, test.state],
    queryFn: () => call(api.GET("/api/v1/tests/{id}/plan", at(test.id))),
    placeholderData: keepPreviousData,
  });
  if (!data) return null;
  const { programme, item, fixed, rule, deviations, witness, witnessing } = data;
  if (!programme && !rule && !witness && deviations.length === 0) return null;
  const attempts = item?.attempts ?? [];
  const place = attempts.findIndex((one) => one.test.id === test.id);
  const [before, after] = [attempts[place - 1], attempts[place + 1]];
  const facts = [...fixed, ...(rule ? [{ label: c("rule"), text: c(`rule.${rule}`) }] : [])];
  return (
    <Stack gap={6} mt={-8} mb={4}>
      <Group gap="2px 16px" fz="xs">
        {programme && (
          <span>
            {t("programme")}: <TextLink to={`/programmes/${programme.id}`}>{programme.label}</TextLink>
          </span>
        )}
        {facts.map(({ label, text }) => (
          <span key={label}>
            {label}: {text}
          </span>
        ))}
        {before && (
          <span>
            {t("repeats")} <TextLink to={`/tests/${before.test.id}`}>{before.test.label}</TextLink>:{" "}
            {attempts[place]?.reason}
          </span>
        )}
        {after ? (
          <b>
            {t("replaced")} <TextLink to={`/tests/${after.test.id}`}>{after.test.label}</TextLink>
          </b>
        ) : (
          item && <RetestButton item={item} />
        )}
        {witness && <WitnessPoint testId={test.id} seen={witnessing} />}
      </Group>
      {deviations.length > 0 && (
        <Alert color="gray" py={6} title={t("deviations")}>
          <AgreedDeviations deviations={deviations} />
        </Alert>
      )}
    </Stack>
  );
}
