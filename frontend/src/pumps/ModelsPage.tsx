import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { AddButton } from "../shared/buttons";
import { useCatalogue } from "../shared/catalogue";
import { useFieldText } from "../shared/fields";
import { choiceFilter, ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";
import words from "./words";

const LISTED_RATINGS = ["kind", "rated_flow", "rated_outlet_pressure", "rated_speed"];

export default function ModelsPage() {
  const t = useWords(words);
  const c = useWords(common);
  const fieldText = useFieldText();
  const settings = useCatalogue().data?.settings ?? [];
  const ratings = LISTED_RATINGS.flatMap((key) =>
    settings.filter(({ name }) => name === `pump.${key}`).map((field) => ({ key, field })),
  );
  const kind = ratings[0]?.field;
  return (
    <ListPage
      title={t("models")}
      actions={<AddButton roles={["manager"]} label={t("model.new")} to="/pump-models/new" />}
      queryKey="pump-models"
      load={(query) => call(api.GET("/api/v1/pump-models", { params: { query } }))}
      searchHint={t("models.search")}
      defaultSort="name"
      filters={[choiceFilter("kind", kind?.label ?? "", kind?.choices ?? [])]}
      link={({ id }) => `/pump-models/${id}`}
      columns={[
        { label: c("name"), sort: "name", render: (model) => model.name },
        { label: c("maker"), sort: "maker", render: (model) => model.maker },
        ...ratings.map(({ key, field }, index) => ({
          label: field.label,
          numeric: index > 0,
          secondary: index > 1,
          render: (model: Schemas["PumpModelOut"]) => fieldText(field, model.ratings[key]),
        })),
      ]}
      empty={<Empty title={t("models.none")} hint={t("models.none.hint")} />}
    />
  );
}
