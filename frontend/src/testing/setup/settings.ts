import type { ProcedureView } from "../../shared/catalogue";

/** Whether a path in the record is the pump model's, which a test cannot change. */
export const belongsToModel = (path: string) => /^(pump|acceptance)(\.|$)/.test(path);

export const belongsToBench = (path: string) => /^(rig|liquid)(\.|$)/.test(path);

export const ownSettings = ({ settings }: ProcedureView) => settings.filter(({ name }) => !belongsToModel(name));
