import {
  data,
  type DataStrategyResult,
  isRouteErrorResponse,
  type MiddlewareFunction,
} from "react-router";
import { m } from "#messages/components/en.ts";
import { type FormFailure, keepableValues } from "../form-failure.ts";
import { lastFailed, listTypedText } from "./typed-text.ts";

/** Each browser has its own words for a fetch that failed. */
export function isCutOff(thrown: unknown): boolean {
  return thrown instanceof Error && /fetch|network|load failed|turbo-stream/i.test(thrown.message);
}

/** When a form gets no answer from the app, it stays as it is, with a message. After any other failure, an error page can show its text. */
export const keepFormIfOffline: MiddlewareFunction<Record<string, DataStrategyResult>> = async (
  { request },
  next,
) => {
  if (request.method === "GET") return;
  const sent = request.clone();
  const results = await next();
  lastFailed.path = undefined;
  for (const [id, { type, result }] of Object.entries(results)) {
    const answer = (result as { data?: { failure?: FormFailure } } | null)?.data;
    if (result instanceof Response || (type !== "error" && !answer?.failure)) continue;
    const fields = await sent.formData().catch(() => []);
    lastFailed.path = new URL(request.url).pathname;
    lastFailed.typed = listTypedText(fields);
    // The status of an answer that came from in front of the routes.
    const status =
      isRouteErrorResponse(result) && typeof result.data === "string" ? result.status : 0;
    if (status !== 413 && status < 502 && !isCutOff(answer)) return;
    const failure: FormFailure = {
      message: status === 413 ? m.tooMuchToSend() : m.couldNotReachServer(),
      fieldErrors: {},
      values: keepableValues(fields),
      needsReauth: false,
      isOffline: true,
    };
    results[id] = { type: "data", result: data({ failure }, 503) };
    return;
  }
};
