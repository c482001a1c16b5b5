import { api, call } from "../api/client";
import { useToSignColumns } from "../home/tables";
import words from "../home/words";
import { useWords } from "../i18n";
import { ListPage } from "../shared/ListPage";
import { Empty } from "../shared/states";
import common from "../shared/words";

export default function ToSignPage() {
  const t = useWords(words);
  const c = useWords(common);
  return (
    <ListPage
      title={t("toSign")}
      crumbs={[{ label: t("today"), to: "/" }]}
      queryKey="to-sign"
      load={(query) => call(api.GET("/api/v1/signing/waiting", { params: { query } }))}
      searchHint={c("serial")}
      link={({ id }) => `/pumps/${id}`}
      columns={useToSignColumns()}
      empty={<Empty title={t("toSign.none")} />}
    />
  );
}
