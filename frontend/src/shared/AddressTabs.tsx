import { Stack, Tabs } from "@mantine/core";
import type { ReactNode } from "react";
import { useSearchParams } from "react-router";

interface Tab {
  name: string;
  label: string;
  /** Stands after the label. */
  mark?: ReactNode;
  content: ReactNode;
}

/** The parts of an item's page. The address names the open one, unless that is the first. */
export function AddressTabs({ tabs }: { tabs: Tab[] }) {
  const [address, setAddress] = useSearchParams();
  const open = tabs.find(({ name }) => name === address.get("tab")) ?? tabs[0];
  return (
    <Tabs
      value={open?.name}
      keepMounted={false}
      onChange={(tab) =>
        setAddress(tab && tab !== tabs[0]?.name ? { tab } : {}, { replace: true, preventScrollReset: true })
      }
    >
      <Tabs.List mb="md">
        {tabs.map(({ name, label, mark }) => (
          <Tabs.Tab key={name} value={name} rightSection={mark}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      {tabs.map(({ name, content }) => (
        <Tabs.Panel key={name} value={name}>
          <Stack gap="md">{content}</Stack>
        </Tabs.Panel>
      ))}
    </Tabs>
  );
}
