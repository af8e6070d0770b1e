// The Content Security Policy (CSP) of pages.
import { Container } from "#server/platform/container.ts";
import { type CspSources, cspSources } from "#server/platform/http/headers.ts";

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
