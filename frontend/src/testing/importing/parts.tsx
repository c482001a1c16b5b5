import { Alert, Text } from "@mantine/core";
import { IconAlertTriangle } from "@tabler/icons-react";

import { ApiError, multipart } from "../../api/client";
import { useErrorText } from "../../shared/states";

const MOST_PROBLEMS = 30;

/** The schema types an uploaded file as a string. */
export const upload = (file: File, details: object) => ({
  body: { file: file as unknown as string, details: JSON.stringify(details) },
  bodySerializer: multipart,
});

export function Notes({ notes }: { notes: string[] }) {
  return (
    notes.length > 0 && (
      <div>
        {notes.map((note, index) => (
          <Text key={index} size="xs" c="dimmed">
            {note}
          </Text>
        ))}
      </div>
    )
  );
}

export function Problems({ texts, error }: { texts: string[]; error: unknown }) {
  const errorText = useErrorText();
  const ofFields = error instanceof ApiError ? error.errors.map(({ message }) => message) : [];
  const all = [...new Set([...texts, ...(error && ofFields.length === 0 ? [errorText(error)] : ofFields)])];
  return (
    all.length > 0 && (
      <Alert color="red" py="xs" icon={<IconAlertTriangle />} mah="22vh" style={{ overflowY: "auto" }}>
        {all.slice(0, MOST_PROBLEMS).map((text) => (
          <Text key={text}>{text}</Text>
        ))}
      </Alert>
    )
  );
}
