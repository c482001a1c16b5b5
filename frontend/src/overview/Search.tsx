import "./overview.css";

import { Modal, UnstyledButton } from "@mantine/core";
import { useDisclosure, useWindowEvent } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";

import { useWords } from "../i18n";
import { SearchBox } from "./SearchBox";
import words from "./search-words";

/** By the key's place, so that a Russian layout works too. A bare slash is left to whatever takes typing. */
function asksForSearch(event: KeyboardEvent): boolean {
  if (event.defaultPrevented || event.altKey || document.querySelector("[aria-modal=true]")) return false;
  if (event.ctrlKey || event.metaKey) return event.code === "KeyK" && !event.shiftKey;
  const typing = (event.target as Element).closest("input, textarea, select, [contenteditable], [role=grid]");
  return !typing && (event.key === "/" || (event.code === "Slash" && !event.shiftKey));
}

export function SearchButton({ onClick }: { onClick: () => void }) {
  const t = useWords(words);
  return (
    <UnstyledButton className="navigation-item search-button" aria-keyshortcuts="Control+K /" onClick={onClick}>
      <IconSearch size={16} stroke={1.8} />
      <span>{t("find")}</span>
      <kbd aria-hidden>/</kbd>
    </UnstyledButton>
  );
}

/** The search dialog, which listens for its keys, and a function that opens it. */
export function useSearchDialog() {
  const t = useWords(words);
  const [opened, { open, close }] = useDisclosure();
  useWindowEvent("keydown", (event) => {
    if (!asksForSearch(event)) return;
    event.preventDefault();
    open();
  });
  const dialog = (
    <Modal.Root opened={opened} onClose={close} size={640} yOffset="10vh" transitionProps={{ duration: 0 }}>
      <Modal.Overlay backgroundOpacity={0.4} color="#0b2530" />
      <Modal.Content aria-label={t("find")}>
        <SearchBox onDone={close} />
      </Modal.Content>
    </Modal.Root>
  );
  return [dialog, open] as const;
}
