import { useLanguage } from "../i18n";
import { useCatalogue } from "../shared/catalogue";
import { showQuantity } from "../shared/numbers";

/** A certificate's uncertainty, which the server gives as it was typed unless it comes from points. */
export function Uncertainty({ text }: { text: string }) {
  const units = useCatalogue().data?.dimensions.flatMap((dimension) => dimension.units) ?? [];
  return showQuantity(text, units, useLanguage());
}
