// Keeps the text of a form while its user logs in again, or does what a guard has asked for first.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { m as shared } from "#messages/components/en.ts";
import { m } from "#messages/forms/en.ts";
import { Vault } from "#server/platform/vault.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";
import { type FormFailure, keepableValues, SECRET_FIELD } from "../form-failure.ts";
import { BUTTON_MARK, USER_MARK } from "./marks.ts";
import { listTypedText } from "./typed-text.ts";

// A cookie holds 4 KB, and Node's development server takes 16 KB of headers.
const COOKIES = ["cruz_draft", "cruz_draft_2", "cruz_draft_3"];
const COOKIE_LENGTH = 3900;
const KEEP_SECONDS = 3600;
/** Why there is a draft. Without it, the user had been logged out. */
const REASON_COOKIE = "cruz_draft_reason";

/** A draft of the sudo prompt stays shut until the user has left the prompt for a login. */
type Reason = "logout" | "detour" | "prompt";

/** It opens only for the user whose form it was, on that page. */
const purposeOf = ({ url }: RouteArgs, userId: string) => `draft ${userId} ${url.pathname}`;

/** False if the form is too large to keep. */
export async function keepDraft(
  args: RouteArgs,
  fields: URLSearchParams,
  reason: Reason,
): Promise<boolean> {
  const { container, cookies } = args.context.get(pageContext);
  const userId = fields.get(USER_MARK);
  if (!userId) return true;
  // A bare button on the way, such as the one that sets up 2FA, must not cost the user their text.
  const isWaiting = /logout|detour/.test(cookies.get(REASON_COOKIE) ?? "");
  if (isWaiting && listTypedText(fields).length === 0 && !(await openDraft(args, userId)))
    return true;
  const values = keepableValues([...fields].filter(([name]) => !SECRET_FIELD.test(name)));
  const packed = deflateRawSync(JSON.stringify(values)).toString("base64");
  const sealed = await container.get(Vault).seal(purposeOf(args, userId), packed);
  if (sealed.length > COOKIES.length * COOKIE_LENGTH) return false;
  for (const [at, name] of COOKIES.entries()) {
    const part = sealed.slice(at * COOKIE_LENGTH, (at + 1) * COOKIE_LENGTH);
    if (part || cookies.get(name)) cookies.set(name, part, part ? KEEP_SECONDS : 0);
  }
  cookies.set(REASON_COOKIE, reason, KEEP_SECONDS);
  return true;
}

async function openDraft(args: RouteArgs, userId: string): Promise<string | null | undefined> {
  const { container, cookies } = args.context.get(pageContext);
  const sealed = COOKIES.map((name) => cookies.get(name)).join("");
  return sealed && container.get(Vault).openFromClient<string>(purposeOf(args, userId), sealed);
}

/** Forgets this page's draft, if it has one. */
export async function dropDraft(args: RouteArgs, userId: string): Promise<void> {
  if (!(await openDraft(args, userId))) return;
  for (const name of [...COOKIES, REASON_COOKIE]) args.context.get(pageContext).cookies.clear(name);
}

/** The user has left the sudo prompt for a login, so their draft may come back. */
export function releaseDraft({ context }: RouteArgs): void {
  const { cookies } = context.get(pageContext);
  if (cookies.get(REASON_COOKIE) === "prompt") cookies.set(REASON_COOKIE, "detour", KEEP_SECONDS);
}

const shownDrafts = new WeakSet<object>();

/** Whether this request has read its page's draft. */
export const isDraftShown = ({ context }: RouteArgs): boolean => shownDrafts.has(context);

/** The draft as a rejected form, which is how fields get their text back. */
export async function readDraft(args: RouteArgs, userId: string): Promise<FormFailure | undefined> {
  const reason = args.context.get(pageContext).cookies.get(REASON_COOKIE) ?? "logout";
  const packed = reason !== "prompt" && (await openDraft(args, userId));
  if (!packed) return undefined;
  shownDrafts.add(args.context);
  const values = JSON.parse(
    String(inflateRawSync(Buffer.from(packed, "base64"))),
  ) as FormFailure["values"];
  const action = values[BUTTON_MARK];
  const notDone = typeof action === "string" ? m.namedNotDoneYet({ action }) : m.notDoneYet();
  const message = reason === "logout" ? shared.loggedOutBeforeSending() : notDone;
  return { message, fieldErrors: {}, values, needsReauth: false, isWarning: true };
}
