import {
  data,
  type DataStrategyResult,
  isRouteErrorResponse,
  type MiddlewareFunction,
} from "react-router";
import { m } from "#messages/components/en.ts";
import { type FormFailure, keepableValues } from "../form-failure.ts";

/** When a form gets no answer from the app, it stays as it is, with a message. */
export const keepFormIfOffline: MiddlewareFunction<Record<string, DataStrategyResult>> = async (
  { request },
  next,
) => {
  if (request.method === "GET") return;
  const sent = request.clone();
  const results = await next();
  for (const [id, { type, result }] of Object.entries(results)) {
    const isGateway =
      isRouteErrorResponse(result) && result.status > 501 && typeof result.data === "string";
    // Each browser has its own words for a fetch that failed.
    const thrown = (result as { data?: unknown } | null)?.data;
    const isCutOff =
      thrown instanceof Error && /fetch|network|load failed|turbo-stream/i.test(thrown.message);
    if (type !== "error" || !(isGateway || isCutOff)) continue;
    const failure: FormFailure = {
      message: m.couldNotReachServer(),
      fieldErrors: {},
      values: keepableValues(await sent.formData().catch(() => [])),
      needsReauth: false,
      isOffline: true,
    };
    results[id] = { type: "data", result: data({ failure }, 503) };
  }
};
