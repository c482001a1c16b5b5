import { Button, type ButtonProps } from "@mantine/core";
import { IconPencil, IconPlus } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";

import { useWords } from "../i18n";
import { type Role, useHasRole } from "./session";
import words from "./words";

type OfferProps = Omit<ButtonProps, "children"> & {
  /** Others are not offered the button. */
  roles: readonly Role[];
  label: string;
  /** The page that it leads to, or else `dialog`, which it opens. */
  to?: string;
  dialog?: (close: () => void) => ReactNode;
};

export function OfferButton({ roles, label, to, dialog, ...button }: OfferProps) {
  const hasRole = useHasRole();
  const [opened, setOpened] = useState(false);
  if (!hasRole(...roles)) return null;
  if (to)
    return (
      <Button {...button} component={Link} to={to}>
        {label}
      </Button>
    );
  return (
    <>
      <Button {...button} onClick={() => setOpened(true)}>
        {label}
      </Button>
      {opened && dialog?.(() => setOpened(false))}
    </>
  );
}

/** With `minor`, it suits a panel's heading. */
export function AddButton({ minor, ...offer }: OfferProps & { minor?: boolean }) {
  return (
    <OfferButton
      leftSection={<IconPlus size={minor ? 14 : 16} />}
      {...(minor && { size: "xs", variant: "default" })}
      {...offer}
    />
  );
}

export function EditButton(offer: Omit<OfferProps, "label">) {
  const t = useWords(words);
  return <OfferButton variant="default" leftSection={<IconPencil size={16} />} label={t("edit")} {...offer} />;
}
