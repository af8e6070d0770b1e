// What keeps a page alive when the browser, the network or a deploy gets in its way.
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

/** When a deploy has removed the next page's code, the router reloads this page. Load that one instead. */
export const arriveAfterDeploy: MiddlewareFunction<Record<string, DataStrategyResult>> = async (
  { request },
  next,
) => {
  if (request.method !== "GET") return;
  const { navigation } = window as { navigation?: EventTarget };
  function goOn(event: Event): void {
    if (
      (event as { navigationType?: string }).navigationType !== "reload" ||
      request.url === location.href
    )
      return;
    event.preventDefault();
    setTimeout(() => location.assign(request.url));
  }
  navigation?.addEventListener("navigate", goOn, { signal: request.signal });
  await next().finally(() => navigation?.removeEventListener("navigate", goOn));
};

/** A translator replaces text nodes that React still holds. Without this, the next update throws. */
export function tolerateTranslation(): void {
  // oxlint-disable-next-line typescript/unbound-method
  const { insertBefore, removeChild } = Node.prototype;
  Node.prototype.removeChild = function <T extends Node>(this: Node, child: T): T {
    return child.parentNode === this ? (removeChild.call(this, child) as T) : child;
  };
  Node.prototype.insertBefore = function <T extends Node>(
    this: Node,
    node: T,
    before: Node | null,
  ): T {
    return insertBefore.call(this, node, before?.parentNode === this ? before : null) as T;
  };
}
