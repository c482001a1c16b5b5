import { Group, Slider, Switch, Text } from "@mantine/core";
import { useState } from "react";

import { api, call, type Schemas } from "../api/client";
import { useWords } from "../i18n";
import { useAction } from "../shared/actions";
import { Panel } from "../shared/layout";
import { useHasRole } from "../shared/session";
import { at, type Simulator } from "./queries";
import words from "./words";

type Setting = Schemas["Knobs"];

interface KnobProps {
  label: string;
  value: number;
  range: [number, number];
  disabled: boolean;
  onSet: (value: number) => Promise<unknown>;
}

function Knob({ label, value, range: [min, max], disabled, onSet }: KnobProps) {
  const [held, setHeld] = useState<number>();
  const release = (to: number) => setHeld((now) => (now === to ? undefined : now));
  return (
    <div>
      <Group justify="space-between" wrap="nowrap" gap="xs">
        <Text size="xs">{label}</Text>
        <Text size="xs" fw={600} className="nowrap">
          {Math.round(held ?? value)} %
        </Text>
      </Group>
      <Slider
        {...{ min, max, disabled }}
        label={null}
        thumbLabel={label}
        thumbSize={20}
        my={6}
        value={held ?? value}
        onChange={setHeld}
        onChangeEnd={(to) =>
          void onSet(to)
            .catch(() => undefined)
            .then(() => release(to))
        }
      />
    </div>
  );
}

export function Knobs({ benchId, simulator: { pump, knobs } }: { benchId: number; simulator: Simulator }) {
  const t = useWords(words);
  const disabled = !useHasRole()("engineer", "manager");
  const set = useAction((moved: Setting) =>
    call(api.PATCH("/api/v1/benches/{id}/simulator", { ...at(benchId), body: moved })),
  );
  const knob = (name: "speed" | "load" | "suction" | "stroke" | "wear", label: string, range: [number, number]) => (
    <Knob
      {...{ label, range, disabled }}
      value={knobs[name] ?? 0}
      onSet={(value) => set.mutateAsync({ [name]: value })}
    />
  );
  const toggle = (name: "running" | "flowmeter_fails") => (
    <Switch
      label={t(`knob.${name}`)}
      disabled={disabled}
      checked={(set.isPending ? set.variables[name] : undefined) ?? knobs[name]}
      onChange={({ currentTarget }) => set.mutate({ [name]: currentTarget.checked })}
    />
  );
  return (
    <Panel
      title={t("simulator", { pump: t(`pump.${pump}`) })}
      hint={t(disabled ? "simulator.readOnly" : "simulator.hint")}
      actions={toggle("running")}
    >
      <div className="capture-knobs">
        {pump === "centrifugal" ? knob("load", t("knob.valve"), [0, 100]) : knob("load", t("knob.load"), [0, 120])}
        {knob("speed", t("knob.speed"), [30, 120])}
        {pump === "metering" && knob("stroke", t("knob.stroke"), [0, 100])}
        {knob("suction", t("knob.suction"), [10, 100])}
        {knob("wear", t("knob.wear"), [0, 100])}
        {toggle("flowmeter_fails")}
      </div>
    </Panel>
  );
}
