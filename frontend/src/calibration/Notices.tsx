import { Alert, Group, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";
import type { ReactNode } from "react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { daysBetween, useDates } from "../shared/dates";
import { TextLink } from "../shared/layout";
import { type Instrument, KEEPERS } from "./display";
import { useDrift, useNonconformities } from "./queries";
import words from "./words";

export function Notice({ mild, children }: { mild?: boolean; children: ReactNode }) {
  return (
    <Alert color={mild ? "yellow" : "red"} icon={<IconAlertTriangle />} py="xs">
      {children}
    </Alert>
  );
}

export function NonconformityNotice({ found }: { found: Schemas["NonconformityListed"] }) {
  const t = useWords(words);
  return (
    <Notice mild={found.state === "closed"}>
      <b>
        <TextLink to={`/nonconformities/${found.id}`}>
          {t(`nonconformity.${found.state}`, { number: found.number })}
        </TextLink>
      </b>{" "}
      {found.description}
    </Notice>
  );
}

export function ReportButton({ instrument, size }: { instrument: Instrument; size?: string }) {
  const t = useWords(words);
  return (
    <OfferButton
      roles={KEEPERS}
      variant="default"
      size={size}
      leftSection={<IconAlertTriangle size={16} />}
      label={t("report")}
      to={`/nonconformities/new?instrument=${instrument.id}`}
    />
  );
}

/** All that stands in the way of using an instrument, or soon will. */
export function Notices({ instrument }: { instrument: Instrument }) {
  const t = useWords(words);
  const dates = useDates();
  const { calibration, certificate, state, states } = instrument;
  const nonconformities = useNonconformities(instrument.id);
  const check = useDrift(instrument.id).data?.checks[0];
  const unanswered =
    check?.passed === false &&
    check.checked_on >= (certificate?.calibrated_on ?? "") &&
    nonconformities?.every(({ created_at }) => dates.wallClock(created_at) < check.checked_on);
  return (
    <>
      {nonconformities?.map((one) => one.state === "open" && <NonconformityNotice key={one.id} found={one} />)}
      {unanswered && (
        <Notice>
          <Group justify="space-between" gap="xs">
            <Text flex="1 1 20rem">{t("check.failed", { date: dates.date(check.checked_on) })}</Text>
            <ReportButton instrument={instrument} size="xs" />
          </Group>
        </Notice>
      )}
      {state !== "in_service" && states[0] && (
        <Notice mild>
          {t("state.since", {
            state: t(`state.${state}`),
            time: dates.dateTime(states[0].since),
            reason: states[0].reason,
          })}{" "}
          {t("state.barred")}
        </Notice>
      )}
      {certificate && calibration !== "valid" && state !== "retired" && (
        <Notice mild={calibration === "due_soon"}>
          {t(calibration === "due_soon" ? "warning.soon" : "warning.expired", {
            date: dates.date(certificate.valid_until),
            count: daysBetween(dates.today(), certificate.valid_until),
          })}
        </Notice>
      )}
    </>
  );
}
