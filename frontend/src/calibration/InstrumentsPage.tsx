import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { choiceFilter, flagFilter, ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import { useInstrumentColumns, useInstrumentText } from "./display";
import { InstrumentDialog } from "./InstrumentDialog";
import words from "./words";

export default function InstrumentsPage() {
  const t = useWords(words);
  const { dimensionChoices } = useInstrumentText();
  return (
    <ListPage
      title={t("instruments")}
      actions={
        <AddButton
          roles={["manager", "engineer"]}
          label={t("instrument.new")}
          dialog={(close) => <InstrumentDialog onClose={close} />}
        />
      }
      queryKey="instruments"
      load={(query) => call(api.GET("/api/v1/instruments", { params: { query } }))}
      searchHint={t("instruments.search")}
      defaultSort="tag"
      filters={[
        choiceFilter("dimension", t("dimension"), dimensionChoices),
        flagFilter("needs_calibration", t("needsCalibration")),
      ]}
      link={({ id }) => `/instruments/${id}`}
      columns={Object.values(useInstrumentColumns())}
      empty={<Empty title={t("instruments.none")} hint={t("instruments.none.hint")} />}
    />
  );
}
