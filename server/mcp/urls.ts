// Which URLs an app may be sent back to, and which name our resource.
import type { Container } from "../platform/container.ts";
import { OAuthError } from "./oauth-error.ts";

/** A browser would run or open these itself. Any other scheme belongs to an installed app. */
const BROWSER_SCHEME =
  /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|intent|ftp|wss?|chrome|resource|jar):$/;

export const isLocal = ({ protocol, hostname }: URL): boolean =>
  protocol === "http:" && ["localhost", "127.0.0.1", "[::1]"].includes(hostname);

export function isSafeRedirect(uri: string): boolean {
  const url = URL.parse(uri);
  if (!url || uri.length > 500 || /[#\s\p{Cc}]/u.test(uri) || url.username || url.password)
    return false;
  return url.protocol === "http:" ? isLocal(url) : !BROWSER_SCHEME.test(url.protocol);
}

/** An app on the user's own computer listens on whichever port is free. */
export function matchesRedirect(registered: string, wanted: string): boolean {
  if (registered === wanted) return true;
  const [a, b] = [new URL(registered), URL.parse(wanted)];
  if (!b || !isLocal(a) || !isLocal(b) || !isSafeRedirect(wanted)) return false;
  a.port = b.port;
  return a.href === b.href;
}

/** What the user is shown of a redirect URI. */
export function placeOf(uri: string): string {
  const { protocol, host, hostname } = new URL(uri);
  return /^https?:$/.test(protocol) ? hostname : `${protocol}//${host}`;
}

export const resourceOf = ({ settings }: Container): string => `${settings.APP_URL}/mcp`;

/** There is one resource, so a request means it if it names none or only our origin, or adds a query. */
export function requireOurResource(params: URLSearchParams, container: Container): void {
  const ours = [resourceOf(container), container.settings.APP_URL];
  const isOurs = (it: string) =>
    !it || ours.includes(URL.parse(it)?.href.replace(/\/?(\?.*)?$/, "") ?? "");
  if (!params.getAll("resource").every(isOurs))
    throw new OAuthError("invalid_target", `The only resource here is ${ours[0]}.`);
}
