import { IconChartDots } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { OfferButton } from "../shared/buttons";
import { STAFF } from "../shared/session";
import words from "./production-words";

export function ProductionButton({ modelId }: { modelId: number }) {
  const t = useWords(words);
  return (
    <OfferButton
      roles={STAFF}
      variant="default"
      leftSection={<IconChartDots size={16} />}
      label={t("open")}
      to={`/pump-models/${modelId}/production`}
    />
  );
}
