import { ActionIcon, Button, Menu } from "@mantine/core";
import { notifications } from "@mantine/notifications";
import { IconDownload, IconFileTypeCsv, IconFileTypeXls } from "@tabler/icons-react";
import { useMutation } from "@tanstack/react-query";
import { use } from "react";
import { createPortal } from "react-dom";

import { call } from "../api/client";
import { useWords } from "../i18n";
import { PanelHead } from "../shared/layout";
import { useErrorText } from "../shared/states";
import words from "./words";

export type Format = "xlsx" | "csv";

type Reply = Promise<{ data?: Blob; error?: unknown; response: Response }>;

async function save(request: Reply) {
  const file = await call(request);
  const disposition = (await request).response.headers.get("Content-Disposition") ?? "";
  const link = document.createElement("a");
  link.download = decodeURIComponent(disposition.split("''")[1] ?? "");
  link.href = URL.createObjectURL(file);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

interface ExportMenuProps {
  /** A request with `parseAs: "blob"`. A `RangeError` is shown in its own words. */
  request: (format: Format) => Reply;
  hint?: string;
  /** Makes it a button that stands where it is put. Without it, it is an icon in its panel's heading. */
  label?: string;
  size?: "xs" | "sm";
}

export function ExportMenu({ request, hint, label, size = "sm" }: ExportMenuProps) {
  const t = useWords(words);
  const errorText = useErrorText();
  const head = use(PanelHead);
  const { mutate, isPending } = useMutation({
    mutationFn: (format: Format) => save(request(format)),
    onError(error) {
      const message = error instanceof RangeError ? error.message : errorText(error);
      if (error.name !== "AbortError") notifications.show({ color: "red", message, autoClose: 10_000 });
    },
  });
  const name = head ? t("exportOf", { name: head.title }) : t("export");
  const menu = (
    <Menu position="bottom-end">
      <Menu.Target>
        {label ? (
          <Button variant="default" size={size} loading={isPending} leftSection={<IconDownload size={16} />}>
            {label}
          </Button>
        ) : (
          <ActionIcon variant="subtle" color="gray" loading={isPending} aria-label={name} title={name}>
            <IconDownload size={16} />
          </ActionIcon>
        )}
      </Menu.Target>
      <Menu.Dropdown>
        {hint && <Menu.Label>{hint}</Menu.Label>}
        <Menu.Item leftSection={<IconFileTypeXls size={16} />} onClick={() => mutate("xlsx")}>
          {t("xlsx")}
        </Menu.Item>
        <Menu.Item leftSection={<IconFileTypeCsv size={16} />} onClick={() => mutate("csv")}>
          {t("csv")}
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
  return label || !head ? menu : head.slot && createPortal(menu, head.slot);
}
