// Keeps the page from which someone left for a provider. It outlives the login itself, so that a late
// or cancelled one can still lead back. It grants nothing, and is only ever the target of a link.
import { m } from "#messages/sign-in/en.ts";
import { sha256 } from "#server/platform/crypto.ts";
import { AppError } from "#server/platform/errors.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";
import { redirectWithFlash } from "../notice.server.ts";
import { HOME, returnPath } from "../redirects.ts";
import { readAnySession } from "./session.server.ts";

const COOKIE = "cruz_place";
const COOKIE_SECONDS = 24 * 3600;
// A browser drops a cookie of over 4,096 bytes.
const MAX_LENGTH = 4000;
const MAX_TABS = 4;

/** Tabs can overlap, so each place is kept under the state that its provider sends back. */
function keyOf({ searchParams }: URL): string | undefined {
  const state = searchParams.get("state") ?? searchParams.get("RelayState");
  return state ? `${sha256(state).slice(0, 8)}.` : undefined;
}

function readPlaces({ context }: RouteArgs): string[] {
  return context.get(pageContext).cookies.get(COOKIE)?.split("~").filter(Boolean) ?? [];
}

function writePlaces(args: RouteArgs, places: string[]): void {
  const value = places.join("~");
  if (value.length > MAX_LENGTH) writePlaces(args, places.slice(0, -1));
  else args.context.get(pageContext).cookies.set(COOKIE, value, value ? COOKIE_SECONDS : 0);
}

/** Call it as the browser leaves for `providerUrl`. */
export function keepPlace(args: RouteArgs, providerUrl: string, path: string): void {
  const place = `${keyOf(new URL(providerUrl))}${Buffer.from(path).toString("base64url")}`;
  writePlaces(args, [place, ...readPlaces(args)].slice(0, MAX_TABS));
}

/** The place of the answer in this page's URL. On a later page, which has none, it is the newest. */
export function findPlace(args: RouteArgs): string | undefined {
  const place = readPlaces(args).find((it) => it.startsWith(keyOf(args.url) ?? ""));
  const path = Buffer.from(place?.split(".")[1] ?? "", "base64url").toString();
  return place && returnPath(new URLSearchParams({ redirect: path }));
}

/** Call it once the login is over. */
export function forgetPlace(args: RouteArgs): void {
  const places = readPlaces(args);
  const at = places.findIndex((it) => it.startsWith(keyOf(args.url) ?? ""));
  if (at >= 0) writePlaces(args, places.toSpliced(at, 1));
}

/** Rethrows the error of a provider's answer, with `backPath` for its page. */
export async function failWithPlace(args: RouteArgs, error: unknown): Promise<never> {
  if (!(error instanceof AppError)) throw error;
  const backPath = findPlace(args);
  // Back leads here again, with an answer that has been used.
  const isUsed = keyOf(args.url) && !backPath && error.reason === "INVALID_TOKEN";
  const session = isUsed && (await readAnySession(args));
  if (session) throw redirectWithFlash(args, m.answerWasUsed(session.user), HOME);
  if (error.data.challenge) forgetPlace(args);
  error.data.backPath = backPath;
  throw error;
}
