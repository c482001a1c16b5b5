import { ActionIcon, Checkbox, Divider, Popover, Stack, Switch } from "@mantine/core";
import { IconColumns3 } from "@tabler/icons-react";

import { useWords } from "../../i18n";
import { useTest } from "../useWorkspace";
import type { Readings } from "./useReadings";
import words from "./words";

export function ViewMenu({ readings: { view, setView, hideable } }: { readings: Readings }) {
  const t = useWords(words);
  const { editable } = useTest().workspace;
  const toggle = (name: string) =>
    setView({
      ...view,
      hidden: view.hidden.includes(name) ? view.hidden.filter((one) => one !== name) : [...view.hidden, name],
    });
  return (
    <Popover position="bottom-end" shadow="md" trapFocus returnFocus>
      <Popover.Target>
        <ActionIcon variant="subtle" color="gray" title={t("view")}>
          <IconColumns3 size={17} />
        </ActionIcon>
      </Popover.Target>
      <Popover.Dropdown mah="60vh" style={{ overflowY: "auto" }}>
        <Stack gap="xs">
          <Switch label={t("view.wide")} checked={view.wide} onChange={() => setView({ ...view, wide: !view.wide })} />
          {editable && hideable.length > 0 && <Divider label={t("view.empty")} labelPosition="left" />}
          {editable &&
            hideable.map(({ name, label }) => (
              <Checkbox key={name} label={label} checked={!view.hidden.includes(name)} onChange={() => toggle(name)} />
            ))}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}
