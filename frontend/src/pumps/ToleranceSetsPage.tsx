import { Text } from "@mantine/core";

import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton, EditButton } from "../shared/buttons";
import { useCatalogue } from "../shared/catalogue";
import { ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";
import { bandResults } from "./acceptance";
import words from "./acceptance-words";
import { useToleranceText } from "./Tolerances";
import { ToleranceSetDialog } from "./ToleranceSetDialog";

export default function ToleranceSetsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const results = bandResults(useCatalogue().data);
  const toleranceText = useToleranceText();
  return (
    <ListPage
      title={t("sets")}
      subtitle={t("sets.hint")}
      actions={
        <AddButton
          roles={["manager"]}
          label={t("set.new")}
          dialog={(close) => <ToleranceSetDialog onClose={close} />}
        />
      }
      queryKey="tolerance-sets"
      load={(query) => call(api.GET("/api/v1/tolerance-sets", { params: { query } }))}
      columns={[
        { label: c("name"), render: (set) => <Text fw={500}>{set.name}</Text> },
        { label: c("rule"), render: ({ rule }) => (rule ? c(`rule.${rule}`) : t("set.anyRule")) },
        {
          label: t("set.tolerances"),
          render: (set) =>
            set.tolerances.map((one, index) => (
              <div key={index}>
                {results.find(({ value }) => value === one.quantity)?.label}: {toleranceText(one)}
              </div>
            )),
        },
        {
          label: "",
          numeric: true,
          render: (set) => (
            <EditButton
              size="xs"
              roles={["manager"]}
              dialog={(close) => <ToleranceSetDialog set={set} onClose={close} />}
            />
          ),
        },
      ]}
      empty={<Empty title={t("sets.none")} hint={t("sets.none.hint")} />}
    />
  );
}
