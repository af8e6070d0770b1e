// The security headers of every response. A page's own policy is in app/lib/render/csp.server.ts.
import type { Container } from "../container.ts";
import { ExtensionPoint } from "../extensions.ts";
import type { Cookies } from "./cookies.ts";

export type CspSources = Record<string, string[]>;

/** Stops a shared cache from keeping what was made for one visitor, whatever the route says. */
export function keepPersonalOutOfCaches(
  request: Request,
  headers: Headers,
  cookies: Cookies,
): void {
  if (/no-store|private/i.test(headers.get("Cache-Control") ?? "no-store")) return;
  if (cookies.isPersonal || request.headers.has("Authorization"))
    headers.set("Cache-Control", "private, no-store");
  else if (cookies.wereConsulted) headers.append("Vary", "Cookie");
}

const DEFAULTS = Object.entries({
  // A route that is safe to cache says so itself.
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  // Paths hold tokens, so they are never sent. `no-referrer` would blank the Origin of our forms.
  "Referrer-Policy": "strict-origin",
  "X-Content-Type-Options": "nosniff",
});

export function addSecurityHeaders(headers: Headers, url: URL): void {
  for (const [name, value] of DEFAULTS) if (!headers.has(name)) headers.set(name, value);
  if (url.protocol === "https:") headers.set("Strict-Transport-Security", "max-age=31536000");
}

/** What a feature's pages need of the policy. An app's own sources go in `http.csp`. */
export const cspSources = new ExtensionPoint<(container: Container) => CspSources>();
