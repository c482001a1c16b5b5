import { Center, Text } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, ApiError, call } from "../api/client";
import { useWords } from "../i18n";
import { Plot } from "../shared/Plot";
import { useErrorText } from "../shared/states";
import common from "../shared/words";
import { type Band, isDrawable } from "./acceptance";
import words from "./acceptance-words";

const HEIGHT = 320;

/** The band as the server reads it, drawn again as it is typed. */
export function BandPreview({ procedure, band }: { procedure: string; band: Band }) {
  const t = useWords(words);
  const c = useWords(common);
  const errorText = useErrorText();
  const [settled] = useDebouncedValue(band, 250);
  // A point that is still being typed must not blank the chart.
  const drawn = {
    ...settled,
    curve: settled.curve.filter((point, index, all) => index < all.length - 1 || !point.includes(null)),
  };
  const drawable = isDrawable(drawn);
  const { data, error } = useQuery({
    queryKey: ["band", procedure, drawn],
    queryFn: () => call(api.POST("/api/v1/bands/preview", { body: { procedure, band: drawn } })),
    enabled: drawable,
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: false,
  });

  if (drawable && data && !error) return <Plot figure={data} label={data.title} height={HEIGHT} />;
  const faults = error instanceof ApiError ? error.errors.map(({ message }) => message).join(" ") : "";
  return (
    <Center h={HEIGHT} p="lg" bg="gray.0" bdrs="sm">
      <Text ta="center" maw={360} c={error ? "red.8" : "dimmed"}>
        {error ? faults || errorText(error) : drawable ? c("loading") : t("preview.waiting")}
      </Text>
    </Center>
  );
}
