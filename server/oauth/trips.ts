// The cookies that hold the logins which this browser has begun at a provider.
import type { Cookies } from "../platform/http/cookies.ts";
import { FLOW_SECONDS } from "./flow.ts";

const COOKIE = "cruz_oauth";
/** What the provider said of someone who must be asked more first. */
export const PENDING_COOKIE = "cruz_oauth_sign_up";
// A browser drops a cookie of over 4,096 bytes.
const MAX_LENGTH = 4000;

/** The sealed state of each login that this browser has under way, newest first: tabs can overlap. */
export function readTrips(cookies: Cookies): string[] {
  return cookies.get(COOKIE)?.slice(0, MAX_LENGTH).split("~").filter(Boolean).slice(0, 6) ?? [];
}

export function writeTrips(cookies: Cookies, trips: string[]): void {
  const value = trips.join("~");
  if (value.length > MAX_LENGTH && trips.length > 1) writeTrips(cookies, trips.slice(0, -1));
  else cookies.set(COOKIE, value, value ? FLOW_SECONDS : 0);
}
