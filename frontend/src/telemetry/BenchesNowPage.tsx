import { useWords } from "../i18n";
import { Page } from "../shared/layout";
import { BenchesNow } from "./BenchesNow";
import words from "./words";

export default function BenchesNowPage() {
  const t = useWords(words);
  return (
    <Page title={t("benches")}>
      <BenchesNow all />
    </Page>
  );
}
