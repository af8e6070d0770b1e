// The security headers, including the Content Security Policy (CSP).
import type { Container } from "../container.ts";
import { ExtensionPoint } from "../extensions.ts";
import type { Cookies } from "./cookies.ts";

export type CspSources = Record<string, string[]>;

const POLICY: CspSources = {
  "default-src": ["'self'"],
  "script-src": ["'self'"],
  // Libraries write styles as they run, and a style runs no code.
  "style-src": ["'self'", "'unsafe-inline'"],
  // A picture's host sees who views it. These two are Google's and GitHub's, whose logs no user can read.
  "img-src": [
    "'self'",
    "data:",
    "blob:",
    "https://lh3.googleusercontent.com",
    "https://avatars.githubusercontent.com",
  ],
  "object-src": [],
  "base-uri": [],
  "form-action": ["'self'"],
  "frame-ancestors": [],
};

/** For pages. Inline scripts run only with this response's nonce. */
export function contentSecurityPolicy(nonce: string, ...additions: CspSources[]): string {
  const policy = { ...POLICY };
  const nonced = { "script-src": [`'nonce-${nonce}'`] };
  for (const [name, sources] of [nonced, ...additions].flatMap(Object.entries<string[]>)) {
    // A new directive starts from the one that has stood in for it, so adding never takes away.
    const inherited = policy[name.replace(/-(elem|attr)$/, "")] ?? policy["default-src"] ?? [];
    policy[name] = [...(policy[name] ?? inherited), ...sources];
  }
  return Object.entries(policy)
    .map(([name, sources]) => `${name} ${sources.join(" ") || "'none'"}`)
    .join("; ");
}

/** What the app adds to the policy: `http.csp`, and its features' sources. */
export function addedSources(container: Container): CspSources[] {
  const ofFeatures = container.runtime.all(cspSources).map((it) => it(container));
  return [container.config.http.csp, ...ofFeatures];
}

const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A regular expression for the URLs that one source allows. */
function toPattern(source: string): string {
  if (source === "*") return "https?:";
  if (source.endsWith(":")) return literal(source);
  const [, scheme = "https", host = "", port, path = "/"] =
    /^(?:([^:]+):\/\/)?([^:/]*)(:[^/]*)?(\/.*)?$/.exec(source) ?? [];
  const schemes = scheme === "http" ? "https?" : literal(scheme);
  const hosts = literal(host).replace("\\*", "[\\w.-]+");
  const ports = port === ":*" ? "(:\\d+)?" : port && port !== ":443" ? literal(port) : "(:443)?";
  return `${schemes}://${hosts}${ports}${literal(path)}${path.endsWith("/") ? "" : "([?#]|$)"}`;
}

/** A regular expression for the URLs that `img-src` allows, so that a page need not try any other. */
export function picturePattern(origin: string, ...additions: CspSources[]): string {
  const sources = [POLICY, ...additions].flatMap((it) => it["img-src"] ?? []);
  const patterns = [origin, ...sources].filter((it) => !it.startsWith("'")).map(toPattern);
  return `^(/(?![/\\\\])|${patterns.join("|")})`;
}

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
