import { ApiError } from "../../api/client";

export const PICTURE_TYPES = "image/jpeg,image/png,image/webp";

/** An upload has no form whose field could show what is wrong with the file, so the refusal itself must say it. */
export function nameTheCause(error: unknown): never {
  if (!(error instanceof ApiError) || error.errors.length === 0) throw error;
  throw new ApiError(error.status, { code: error.code, detail: error.errors.map(({ message }) => message).join(" ") });
}
