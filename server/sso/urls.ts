import type { Container } from "../platform/container.ts";
import { hasPublicHost, isLoopback } from "../platform/http/hosts.ts";

/** What a customer enters at their provider. Each organisation has its own, so no answer works at another. */
export function urlsOf({ settings }: Container, orgId: string) {
  const loginUrl = `${settings.APP_URL}/auth/sso/${orgId}`;
  return {
    loginUrl,
    acsUrl: `${loginUrl}/acs`,
    entityId: `${loginUrl}/metadata`,
    redirectUri: `${loginUrl}/callback`,
  };
}

/** Against SSRF, since a customer chooses these URLs: HTTPS on a public name, or loopback while the app is local. */
export function isProviderUrl({ settings }: Container, text: string): boolean {
  const url = URL.parse(text);
  if (!url || url.username || url.password || text.length > 2000) return false;
  if (isLoopback(text)) return isLoopback(settings.APP_URL) && /^https?:$/.test(url.protocol);
  return url.protocol === "https:" && hasPublicHost(url);
}
