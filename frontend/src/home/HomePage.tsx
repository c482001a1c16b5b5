import { useWords } from "../i18n";
import { CustomerHome } from "../portal/CustomerHome";
import { AddButton } from "../shared/buttons";
import { useDates } from "../shared/dates";
import { Page } from "../shared/layout";
import { useHasRole, useSession } from "../shared/session";
import { StaffHome } from "./StaffHome";
import words from "./words";

export default function HomePage() {
  const t = useWords(words);
  const { user } = useSession();
  const dates = useDates();
  return (
    <Page
      title={t("today")}
      subtitle={`${user?.name} · ${dates.date(dates.today())}`}
      actions={<AddButton roles={["manager", "engineer"]} label={t("openTest")} to="/tests/new" />}
    >
      {useHasRole()("customer") ? <CustomerHome /> : <StaffHome />}
    </Page>
  );
}
