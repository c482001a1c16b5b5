import { Modal, type ModalProps } from "@mantine/core";

import { useWords } from "../i18n";
import common from "../shared/words";

/** For content that is loaded after it opens. */
export function Dialog(modal: Omit<ModalProps, "opened">) {
  const c = useWords(common);
  return <Modal opened size="lg" closeButtonProps={{ "aria-label": c("close") }} {...modal} />;
}
