import { Button, Group, Modal, Stack, Text } from "@mantine/core";
import { useWindowEvent } from "@mantine/hooks";
import { useBlocker } from "react-router";

import { useWords } from "../i18n";
import common from "../shared/words";
import words from "./words";

/** Asks before the page is left with unsaved readings, which the browser keeps, or an unsaved set-up, which it does not. */
export function LeaveWarning({ readings, setup }: { readings: boolean; setup: boolean }) {
  const t = useWords(words);
  const c = useWords(common);
  const unsaved = readings || setup;
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) => unsaved && currentLocation.pathname !== nextLocation.pathname,
  );
  useWindowEvent("beforeunload", (event) => unsaved && event.preventDefault());
  return (
    <Modal
      opened={blocker.state === "blocked"}
      onClose={() => blocker.reset?.()}
      title={c("form.leave")}
      withCloseButton={false}
    >
      <Stack gap="xs">
        {readings && <Text>{t("leave.readings")}</Text>}
        {setup && <Text>{t("leave.setup")}</Text>}
        <Group justify="flex-end" mt="xs" gap="xs">
          <Button onClick={() => blocker.reset?.()}>{c("form.leave.stay")}</Button>
          <Button variant="default" onClick={() => blocker.proceed?.()}>
            {t("leave")}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
