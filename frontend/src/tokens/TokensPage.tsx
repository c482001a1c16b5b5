import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { choiceFilter, ListPage, pickerFilter } from "../shared/ListPage";
import { users } from "../shared/sources";
import { Empty } from "../shared/states";
import { useTokenColumns } from "./columns";
import words from "./words";

export default function TokensPage() {
  const t = useWords(words);
  return (
    <ListPage
      title={t("tokens")}
      subtitle={t("all.hint")}
      crumbs={[{ label: t("users"), to: "/users" }]}
      queryKey="api-tokens"
      load={(query) => call(api.GET("/api/v1/api-tokens", { params: { query } }))}
      searchHint={t("name")}
      filters={[
        pickerFilter("user_id", t("owner"), users()),
        choiceFilter("active", t("state"), [
          { value: "true", label: t("active") },
          { value: "false", label: t("ended") },
        ]),
      ]}
      columns={useTokenColumns({ withOwner: true })}
      empty={<Empty title={t("none")} hint={t("none.hint")} />}
    />
  );
}
