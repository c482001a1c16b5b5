import { Alert, Anchor, Button, Group, Text } from "@mantine/core";
import { IconAlertTriangle, IconDatabase, IconDeviceFloppy, IconPencil } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { ApiError } from "../../api/client";
import { useWords } from "../../i18n";
import { useErrorText } from "../../shared/states";
import { unitLabel } from "../grid/columns";
import { EMPTY_DRAFT, withUnit } from "../grid/draft";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";
import type { Saving } from "./useSaving";
import words from "./words";

interface SaveProps {
  readings: Readings;
  saving: Saving;
}

/** Says whether what the grid shows is in the database. It knows nothing of the verdict. */
export function SaveState({ readings: { changes, stored }, saving }: SaveProps) {
  const t = useWords(words);
  const count = stored.readings.length;
  const [colour, Picture, text] = saving.error
    ? ["red.8", IconAlertTriangle, t("state.failed", { count: changes })]
    : changes > 0
      ? ["yellow.8", IconPencil, saving.pending ? t("state.saving") : t("state.unsaved", { count: changes })]
      : ["dimmed", IconDatabase, count > 0 ? t("state.stored", { count }) : t("state.empty")];
  return (
    <Group component="span" role="status" gap={4} c={colour} fw={changes > 0 ? 600 : undefined} wrap="nowrap">
      <Picture size={13} aria-hidden />
      {text}
    </Group>
  );
}

export function SaveButtons({ readings: { changes, change }, saving }: SaveProps) {
  const t = useWords(words);
  const { editable } = useTest().workspace;
  return (
    <>
      {changes > 0 && (
        <Button
          size="xs"
          variant="subtle"
          color="gray"
          disabled={saving.pending}
          onClick={() => change(({ nextKey }) => ({ ...EMPTY_DRAFT, nextKey }))}
        >
          {t("discard")}
        </Button>
      )}
      {editable && (
        <Button
          size="xs"
          disabled={changes === 0}
          loading={saving.pending}
          leftSection={<IconDeviceFloppy size={15} />}
          onClick={saving.save}
        >
          {t("save")}
        </Button>
      )}
    </>
  );
}

function Notice({ colour, title, children }: { colour: string; title?: string; children: ReactNode }) {
  return (
    <Alert color={colour} title={title} radius={0} py="xs" icon={<IconAlertTriangle size={18} />}>
      {children}
    </Alert>
  );
}

export function SaveNotices({ readings, saving }: SaveProps) {
  const t = useWords(words);
  const errorText = useErrorText();
  const { editable } = useTest().workspace;
  const { error, refusals, refusedCells, faults, held, unitClashes } = saving;
  const [firstFault, marked] = [faults[0] ?? refusedCells[0], faults.length + refusedCells.length];
  const outdated = error instanceof ApiError && error.isStale;
  const unexplained = error && !outdated && !(error instanceof ApiError && error.errors.length > 0);
  const showsCells = firstFault && (held || refusedCells.length > 0);
  if (!editable) return readings.changes > 0 && <Notice colour="yellow">{t("notice.closed")}</Notice>;
  return (
    <>
      {readings.restored && <Notice colour="yellow">{t("notice.restored")}</Notice>}
      {outdated && (
        <Notice colour="yellow" title={t("notice.newer")}>
          {t("notice.newer.hint")}
        </Notice>
      )}
      {(showsCells || unexplained || (error && refusals.length > 0)) && (
        <Notice colour="red" title={t("notice.notStored")}>
          {showsCells && (
            <Text>
              {t("notice.faults", { count: marked })}{" "}
              <Anchor component="button" onClick={() => readings.goTo(firstFault)}>
                {t("notice.faults.go")}
              </Anchor>
            </Text>
          )}
          {refusals.map((text) => (
            <Text key={text}>{text}</Text>
          ))}
          {unexplained && <Text>{errorText(error)}</Text>}
        </Notice>
      )}
      {unitClashes.map(({ field, from, to }) => (
        <Notice key={field.name} colour="red">
          <Text>
            {t("notice.unit", { column: field.label, theirs: unitLabel(field, from), mine: unitLabel(field, to) })}
          </Text>
          <Button
            size="xs"
            mt={6}
            variant="default"
            onClick={() => readings.change((now) => withUnit(now, readings.stored, field.name, from))}
          >
            {t("notice.unit.accept", { unit: unitLabel(field, from) })}
          </Button>
        </Notice>
      ))}
    </>
  );
}
