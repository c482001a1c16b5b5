import { Group, Select, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";

import { CalibrationBadge, ServiceBadge, useInstrumentText } from "../calibration/display";
import { useWords } from "../i18n";
import type { FieldView } from "../shared/catalogue";
import { setAt } from "../shared/paths";
import { Picker } from "../shared/Picker";
import { instruments } from "../shared/sources";
import words from "./words";

const USUAL = ["flow", "inlet_pressure", "outlet_pressure", "speed", "torque", "temperature"];

function Calibration({ id }: { id: number }) {
  const text = useInstrumentText();
  const { data } = useQuery({ queryKey: ["picked", "instruments", id], queryFn: () => instruments().get(id) });
  return (
    data && (
      <Group component="span" gap="xs">
        {data.state !== "in_service" && <ServiceBadge state={data.state} />}
        <CalibrationBadge state={data.calibration} />
        {text.uncertainty(data, data.certificate)}
      </Group>
    )
  );
}

interface ChannelsEditorProps {
  channels: FieldView[];
  value: unknown;
  onChange: (value: Record<string, unknown>) => void;
  path: string;
  errors: Record<string, ReactNode>;
}

/** Chooses the instrument that serves each measured column. */
export function ChannelsEditor({ channels, value, onChange, path, errors }: ChannelsEditorProps) {
  const t = useWords(words);
  const served = value as Record<string, number>;
  const [added, setAdded] = useState(Object.keys(served));
  const names = [...new Set([...USUAL, ...added, ...Object.keys(served)])];
  const shown = names.flatMap((name) => channels.filter((channel) => channel.name === name));
  const others = channels
    .filter(({ name }) => !names.includes(name))
    .map(({ name, label }) => ({ value: name, label }));
  return (
    <Stack gap="md">
      <div className="fields roomy">
        {shown.map(({ name, label, dimension }) => (
          <Picker
            key={name}
            source={instruments(dimension)}
            label={label}
            placeholder={t("channel.unused")}
            data-path={`${path}.${name}`}
            error={errors[`${path}.${name}`]}
            description={served[name] && <Calibration id={served[name]} />}
            value={served[name]}
            onChange={(id) => onChange(setAt(served, name, id))}
          />
        ))}
      </div>
      {others.length > 0 && (
        <Select
          key={names.length}
          maw={320}
          searchable
          aria-label={t("channel.add")}
          placeholder={t("channel.add")}
          data={others}
          value={null}
          onChange={(name) => name && setAdded([...added, name])}
        />
      )}
    </Stack>
  );
}
