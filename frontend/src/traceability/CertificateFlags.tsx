import { IconAlertTriangle, IconArrowsExchange } from "@tabler/icons-react";

import type { Schemas } from "../api/client";
import { useWords } from "../i18n";
import { StatusBadge } from "../shared/badges";
import words from "./chain-words";

export function CertificateFlags({ certificate }: { certificate: Schemas["CertificateOut"] }) {
  const t = useWords(words);
  return (
    <>
      {certificate.replaced && (
        <StatusBadge tone="caution" icon={IconArrowsExchange}>
          {t("replaced")}
        </StatusBadge>
      )}
      {certificate.out_of_tolerance && (
        <StatusBadge tone="caution" icon={IconAlertTriangle}>
          {t("outOfTolerance")}
        </StatusBadge>
      )}
    </>
  );
}
