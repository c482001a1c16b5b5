import { notifications } from "@mantine/notifications";
import { useMutation, useQueryClient } from "@tanstack/react-query";

import { CATALOGUE_KEY } from "./catalogue";
import { useErrorText } from "./states";

export function notifyDone(message: string) {
  notifications.show({ message, color: "green", autoClose: 2500, role: "status" });
}

/** Gives a function that fetches again whatever a change may have altered. */
export function useRefresh(): () => Promise<void> {
  const client = useQueryClient();
  return () => client.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== CATALOGUE_KEY });
}

/** A change made by one button, without a form. A refusal is shown as a notice. */
export function useAction<Result, Input = void>(run: (input: Input) => Promise<Result>, done?: string) {
  const refresh = useRefresh();
  const errorText = useErrorText();
  return useMutation({
    mutationFn: run,
    onSuccess: () => done && notifyDone(done),
    onError: (error) => notifications.show({ message: errorText(error), color: "red", autoClose: 10_000 }),
    onSettled: refresh,
  });
}
