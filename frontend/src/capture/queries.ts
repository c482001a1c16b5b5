import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useSearchParams } from "react-router";

import { api, call, type Schemas } from "../api/client";

export type TestNow = Schemas["TestNow"];
export type Simulator = Schemas["SimulatorOut"];

export interface Sampling {
  seconds: number;
  without: string[];
  until?: string;
}

export const at = (id: number) => ({ params: { path: { id } } });
export const liveLink = (benchId: number, testId?: number) =>
  `/benches/${benchId}/live${testId ? `?test=${testId}` : ""}`;

/** The bench's open tests, and the one in the address or else the likeliest. */
export function useBenchTests(benchId: number) {
  const [address, setAddress] = useSearchParams();
  const query = useQuery({
    queryKey: ["bench-tests", benchId],
    queryFn: () => call(api.GET("/api/v1/benches/{id}/capture", at(benchId))),
    refetchInterval: 5000,
  });
  const tests = query.data?.tests ?? [];
  const asked = address.get("test");
  // A test that was asked for and has been closed is not replaced by another, into which rows could go by mistake.
  const testId = (asked ? tests.find(({ id }) => String(id) === asked) : tests[0])?.id;
  const choose = (id: number) =>
    setAddress(
      (before) => {
        const next = new URLSearchParams(before);
        next.set("test", String(id));
        return next;
      },
      { replace: true, preventScrollReset: true },
    );
  return { query, testId, choose, pinned: asked !== null };
}

export function useTestNow(id: number, query: Sampling) {
  return useQuery({
    queryKey: ["test-now", id, query],
    queryFn: ({ signal }) =>
      call(
        api.GET("/api/v1/tests/{id}/live", {
          params: { path: { id }, query },
          signal: AbortSignal.any([signal, AbortSignal.timeout(10_000)]),
        }),
      ),
    refetchInterval: query.until ? 5000 : 800,
    placeholderData: keepPreviousData,
    retry: false,
    gcTime: 0,
  });
}
