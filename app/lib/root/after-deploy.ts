import type { DataStrategyResult, MiddlewareFunction } from "react-router";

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
