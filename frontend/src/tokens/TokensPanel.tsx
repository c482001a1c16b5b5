import { api, call } from "../api/client";
import { useWords } from "../i18n";
import { AddButton, OfferButton } from "../shared/buttons";
import { Panel } from "../shared/layout";
import { PagedList } from "../shared/PagedList";
import { EVERYONE, useHasRole, useSession } from "../shared/session";
import { Empty } from "../shared/states";
import { useTokenColumns } from "./columns";
import { TokenDialog } from "./TokenDialog";
import words from "./words";

/** One user's tokens, for that user and for administrators. */
export function TokensPanel({ userId }: { userId: number }) {
  const t = useWords(words);
  const columns = useTokenColumns();
  const own = useSession().user?.id === userId;
  const isAdmin = useHasRole()("admin");
  if (!own && !isAdmin) return null;
  const actions = (
    <>
      <OfferButton roles={EVERYONE} size="xs" variant="subtle" label={t("docs")} to="/api-docs" />
      <AddButton minor roles={EVERYONE} label={t("new")} dialog={(close) => <TokenDialog onClose={close} />} />
    </>
  );
  return (
    <Panel flush title={t("tokens")} hint={own && t("tokens.hint")} actions={own && actions}>
      <PagedList
        queryKey={["api-tokens", userId]}
        load={(cursor) =>
          call(api.GET("/api/v1/api-tokens", { params: { query: { user_id: userId, cursor, limit: 10 } } }))
        }
        columns={columns}
        empty={<Empty compact title={t("none")} hint={t(own ? "none.own" : "none.hint")} />}
      />
    </Panel>
  );
}
