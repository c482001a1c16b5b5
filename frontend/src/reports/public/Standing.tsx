import { Alert, Code, Stack, Text } from "@mantine/core";
import { IconArrowsExchange, IconBan, IconCircleCheckFilled } from "@tabler/icons-react";

import type { Schemas } from "../../api/client";
import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { Facts } from "../../shared/layout";
import words from "./words";

const LOOKS = {
  valid: { color: "green.9", Picture: IconCircleCheckFilled },
  superseded: { color: "orange.9", Picture: IconArrowsExchange },
  withdrawn: { color: "red.9", Picture: IconBan },
};

export function Standing({ standing }: { standing: Schemas["Standing"] }) {
  const t = useWords(words);
  const dates = useDates();
  const { status, report, superseded_by, stamped_at } = standing;
  const { color, Picture } = LOOKS[status];
  return (
    <Stack gap="md" style={{ overflowWrap: "anywhere" }}>
      <Alert
        role="status"
        variant="filled"
        color={color}
        icon={<Picture size={30} />}
        title={t(status)}
        styles={{ title: { fontSize: 22, lineHeight: "30px" }, icon: { width: 30, height: 30 } }}
      >
        {t(`${status}.hint`)}
      </Alert>
      <Facts
        facts={[
          { label: t("number"), value: <b>{report.number}</b> },
          { label: t("issued"), value: dates.date(standing.issued_at) },
          { label: t("withdrawnOn"), value: dates.date(standing.withdrawn_at) },
          { label: t("successor"), value: superseded_by && `${superseded_by}\n${dates.date(standing.superseded_at)}` },
          { label: t("laboratory"), value: standing.laboratory, wide: true },
          {
            label: t("signature"),
            value: standing.self_issued ? t("selfIssued") : t("issuer", { issuer: standing.issuer }),
            wide: true,
          },
          {
            label: t("stamp"),
            value: stamped_at && `${standing.stamped_by}, ${dates.dateTime(stamped_at)} (${dates.timeZone})`,
            wide: true,
          },
          { label: t("digest"), value: <Code fz={11}>{report.sha256}</Code>, wide: true },
        ]}
      />
      <Text size="xs" c="dimmed">
        {t("noResults")}
      </Text>
    </Stack>
  );
}
