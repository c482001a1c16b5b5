// As plain files, so that the build only copies them and no other page pays for them.
import scriptUrl from "swagger-ui-dist/swagger-ui-bundle.js?url";
import styleUrl from "swagger-ui-dist/swagger-ui.css?url";

import { ApiError } from "../api/client";

export interface Description {
  paths: Record<string, Record<string, { security?: object[] }>>;
}

export type SwaggerUI = (options: Record<string, unknown>) => unknown;

declare global {
  interface Window {
    SwaggerUIBundle?: SwaggerUI;
  }
}

function added(element: HTMLElement): Promise<unknown> {
  return new Promise((resolve, reject) => {
    element.addEventListener("load", resolve);
    element.addEventListener("error", () => reject(new ApiError(0, null)));
    document.head.append(element);
  });
}

let loading: Promise<unknown> | undefined;

export async function loadSwagger(): Promise<SwaggerUI> {
  loading ??= Promise.all([
    added(Object.assign(document.createElement("link"), { rel: "stylesheet", href: styleUrl })),
    added(Object.assign(document.createElement("script"), { src: scriptUrl })),
  ]);
  await loading.catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  if (!window.SwaggerUIBundle) throw new ApiError(0, null);
  return window.SwaggerUIBundle;
}

export async function loadDescription(): Promise<Description> {
  const response = await fetch("/openapi.json").catch(() => undefined);
  if (!response?.ok) throw new ApiError(response?.status ?? 0, null);
  return (await response.json()) as Description;
}

/** Only the routes that take a personal token. */
export function forTokens(description: Description): Description {
  const paths = Object.entries(description.paths).flatMap(([path, methods]) => {
    const taken = Object.entries(methods).filter(([, { security }]) => security?.some((way) => "PersonalToken" in way));
    return taken.length > 0 ? [[path, Object.fromEntries(taken)] as const] : [];
  });
  return { ...description, paths: Object.fromEntries(paths) };
}
