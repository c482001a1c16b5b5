import { api, call, multipart, type Schemas } from "../api/client";
import { type Language, LOCALES } from "../i18n";

export type Log = Schemas["LogOut"];
export type LogPreview = Schemas["LogPreview"];
export type LogChoices = Partial<Schemas["LogChoices"]>;

const TRIES = 3;

/** Sends a file part by part, and tells the share that has arrived. A part that fails on the way is sent again. */
export async function uploadLog(benchId: number, file: File, onProgress: (share: number) => void): Promise<Log> {
  const body = { name: file.name.slice(-200), size: file.size };
  let log = await call(api.POST("/api/v1/benches/{id}/logs", { params: { path: { id: benchId } }, body }));
  const { id, part_size: size } = log;
  const send = (number: number, triesLeft: number): Promise<Log> =>
    call(
      api.PUT("/api/v1/logs/{id}/parts/{number}", {
        params: { path: { id, number } },
        body: { file: file.slice(number * size, (number + 1) * size) as unknown as string },
        bodySerializer: multipart,
      }),
    ).catch(async (error: unknown) => {
      if (triesLeft === 1) throw error;
      await new Promise((resume) => setTimeout(resume, 1000));
      return send(number, triesLeft - 1);
    });
  for (let number = 0; number * size < file.size; number++) {
    onProgress((number * size) / file.size);
    log = await send(number, TRIES);
  }
  return log;
}

export const logLink = ({ bench, id }: Log) => `/benches/${bench.id}/logs?log=${id}`;

export function showSize(bytes: number, language: Language): string {
  const [unit, size] = bytes < 2 ** 20 ? ["kilobyte", bytes / 2 ** 10] : ["megabyte", bytes / 2 ** 20];
  return size.toLocaleString(LOCALES[language], { style: "unit", unit, maximumFractionDigits: 1 });
}
