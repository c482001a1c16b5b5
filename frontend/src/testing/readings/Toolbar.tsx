import { useWords } from "../../i18n";
import { useDates } from "../../shared/dates";
import { dayOf } from "../grid/draft";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";
import words from "./words";

/** How and when the readings are taken. */
export function Toolbar({ readings }: { readings: Readings }) {
  const t = useWords(words);
  const today = useDates().today();
  const { procedure } = useTest();
  const { draft, methods, pickMethod, change } = readings;
  return (
    <div className="readings-tools">
      {procedure.methods.map((group) => (
        <label key={group.id}>
          <span>{group.label}</span>
          <select value={methods[group.id]} onChange={({ currentTarget }) => pickMethod(group.id, currentTarget.value)}>
            {group.optional && <option value="">{t("method.none")}</option>}
            {group.methods.map(({ id, label }) => (
              <option key={id} value={id}>
                {label}
              </option>
            ))}
          </select>
        </label>
      ))}
      {!readings.isLog && (
        <label title={t("measuredOn.hint")}>
          <span>{t("measuredOn.new")}</span>
          <input
            type="date"
            max={today}
            value={dayOf(draft) || today}
            onChange={({ currentTarget: { value } }) =>
              change((now) => ({ ...now, typedOn: today, measuredOn: value === today ? "" : value }))
            }
          />
        </label>
      )}
    </div>
  );
}
