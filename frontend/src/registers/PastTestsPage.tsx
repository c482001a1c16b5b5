import { IconArchive } from "@tabler/icons-react";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { choiceFilter, flagFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { pumpModels } from "../shared/sources";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { usePastColumns } from "./panels";
import { useProcedureChoices } from "./parts";
import words from "./words";

export default function PastTestsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const verdicts = (["pass", "fail"] as const).map((value) => ({ value, label: t(`former.${value}`) }));
  return (
    <ListPage
      title={t("past")}
      subtitle={t("past.hint")}
      actions={<AddButton roles={["manager", "engineer"]} label={t("past.import")} to="/import?register=past_tests" />}
      queryKey="past-tests"
      load={(query) => call(api.GET("/api/v1/past-tests", { params: { query } }))}
      columns={usePastColumns()}
      link={({ id }) => `/past-tests/${id}`}
      defaultSort="-tested_on"
      searchHint={t("past.search")}
      filters={[
        pickerFilter("model_id", c("model"), pumpModels()),
        choiceFilter("procedure", c("procedure"), useProcedureChoices()),
        choiceFilter("former_verdict", t("formerVerdict"), verdicts),
        flagFilter("struck_out", t("struckOut")),
      ]}
      empty={<Empty icon={IconArchive} title={t("past.none")} hint={t("past.none.hint")} />}
    />
  );
}
