import "./overview.css";

import { IconAlertTriangle } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useSession } from "../shared/session";
import { listAt } from "./links";
import words from "./words";

export type Today = Schemas["Today"];
export type Count = Exclude<keyof Today, "day">;

const ALARMING: Count[] = ["overdue", "overdue_orders", "returned", "nonconformities", "unsound_bookings"];

export function useToday() {
  return useQuery({
    queryKey: ["today"],
    queryFn: () => call(api.GET("/api/v1/overview/today")),
    refetchInterval: 30_000,
  });
}

/** The list behind each count. */
export function useLists({ day }: Today): Record<Count, string> {
  const engineer_id = useSession().user?.id;
  return {
    open: "/tests?queue=open",
    mine: "/tests?queue=mine",
    returned: "/tests?queue=returned",
    to_review: "/tests?queue=to_review",
    deviations: "/tests?queue=deviations",
    overdue: "/tests?queue=overdue",
    overdue_orders: "/orders?state=overdue",
    submitted: "/tests?state=submitted",
    to_sign: "/overview/to-sign",
    calibrations: "/instruments?needs_calibration=true&sort=valid_until",
    nonconformities: "/nonconformities?state=open",
    bookings: listAt("/overview/bookings", { since: day, until: day }),
    my_bookings: listAt("/overview/bookings", { since: day, until: day, engineer_id }),
    unsound_bookings: listAt("/overview/bookings", { since: day, unsound: true }),
  };
}

export function Tiles({ today, counts }: { today: Today; counts: Count[] }) {
  const t = useWords(words);
  const lists = useLists(today);
  return (
    <section className="tiles" aria-label={t("atAGlance")}>
      {counts.map((name) => {
        const alarming = today[name] > 0 && ALARMING.includes(name);
        return (
          <Link key={name} to={lists[name]} data-tone={alarming ? "alarm" : today[name] ? undefined : "quiet"}>
            <strong>
              {today[name]}
              {alarming && <IconAlertTriangle size={17} aria-hidden />}
            </strong>{" "}
            {t(`count.${name}`)}
          </Link>
        );
      })}
    </section>
  );
}
