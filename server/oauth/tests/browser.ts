import { parseSetCookie } from "cookie";
import { inject } from "vitest";
import { providerVars } from "#test/services/providers.ts";

export const vars = providerVars(inject("oidc"), inject("github"));

/** Goes through a provider's pages as `person`, and gives the query with which it sends us back. */
export async function visitProvider(url, person) {
  const jar = new Map();
  let init = {};
  while (!url.startsWith("http://localhost:5173/")) {
    const Cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(url, { ...init, headers: { Cookie }, redirect: "manual" });
    const text = await response.text();
    if (response.status >= 400) throw new Error(text);
    for (const { name, value } of response.headers.getSetCookie().map((it) => parseSetCookie(it)))
      jar.set(name, value);
    init = response.ok ? { method: "POST", body: new URLSearchParams(person) } : {};
    url = new URL(response.headers.get("Location") ?? url, url).href;
  }
  return new URL(url).search;
}

export async function signInWith({ api }, provider, person, inviteCode?) {
  const { url } = await api.oauth.start.mutate({ provider, inviteCode });
  return api.oauth.complete.mutate({ provider, query: await visitProvider(url, person) });
}

export async function connect({ api }, provider, person) {
  const { url } = await api.oauth.startLink.mutate({ provider });
  return api.oauth.complete.mutate({ provider, query: await visitProvider(url, person) });
}
