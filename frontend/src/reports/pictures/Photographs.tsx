import { Alert, Button, FileButton, SimpleGrid } from "@mantine/core";
import { IconUpload } from "@tabler/icons-react";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { api, call, multipart } from "../../api/client";
import { useWords } from "../../i18n";
import { useAction } from "../../shared/actions";
import { Panel } from "../../shared/layout";
import { useHasRole } from "../../shared/session";
import { Empty, Loaded, useErrorText } from "../../shared/states";
import { nameTheCause, PICTURE_TYPES } from "./files";
import { PhotographCard } from "./PhotographCard";
import words from "./words";

export function Photographs({ testId }: { testId: number }) {
  const t = useWords(words);
  const errorText = useErrorText();
  const editable = useHasRole()("manager", "engineer");
  const params = { path: { id: testId } };
  const query = useQuery({
    queryKey: ["photographs", testId],
    queryFn: () => call(api.GET("/api/v1/tests/{id}/photographs", { params })),
  });
  const [progress, setProgress] = useState({ number: 0, total: 0 });
  // One bad file must not cost the others.
  const upload = useAction(async (files: File[]) => {
    const refusals: string[] = [];
    for (const [index, file] of files.entries()) {
      setProgress({ number: index + 1, total: files.length });
      const body = { file: file as unknown as string };
      try {
        await call(api.POST("/api/v1/tests/{id}/photographs", { params, body, bodySerializer: multipart })).catch(
          nameTheCause,
        );
      } catch (error) {
        const text = errorText(error);
        refusals.push(text.includes(file.name) ? text : `${file.name}: ${text}`);
      }
    }
    return refusals;
  });
  const add = (
    <FileButton
      key={upload.submittedAt}
      multiple
      accept={PICTURE_TYPES}
      inputProps={{ "aria-label": t("add") }}
      onChange={upload.mutate}
    >
      {(props) => (
        <Button
          {...props}
          size="xs"
          variant="default"
          disabled={upload.isPending}
          leftSection={<IconUpload size={14} />}
        >
          {upload.isPending ? t("adding", progress) : t("add")}
        </Button>
      )}
    </FileButton>
  );
  return (
    <Panel title={t("photographs")} hint={t("hint")} actions={editable && add}>
      {upload.data && upload.data.length > 0 && (
        <Alert color="red" mb="sm" title={t("refused")}>
          {upload.data.map((text, index) => (
            <div key={index}>{text}</div>
          ))}
        </Alert>
      )}
      <Loaded query={query}>
        {(photographs) =>
          photographs.length > 0 ? (
            <SimpleGrid cols={{ base: 1, xs: 2, md: 3, xl: 4 }} spacing="sm">
              {photographs.map((photograph) => (
                <PhotographCard key={photograph.id} testId={testId} photograph={photograph} editable={editable} />
              ))}
            </SimpleGrid>
          ) : (
            <Empty compact title={t("none")} hint={editable ? t("none.hint") : undefined} />
          )
        }
      </Loaded>
    </Panel>
  );
}
