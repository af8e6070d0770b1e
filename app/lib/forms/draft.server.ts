// Keeps the text of a form whose session has ended, until its user has logged in again.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { m } from "#messages/components/en.ts";
import { Vault } from "#server/platform/vault.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";
import { type FormFailure, keepableValues } from "../form-failure.ts";
import { readForm } from "../read-form.server.ts";
import { USER_MARK } from "./marks.ts";

// A cookie holds 4 KB, and Node's development server takes 16 KB of headers.
const COOKIES = ["cruz_draft", "cruz_draft_2", "cruz_draft_3"];
const COOKIE_LENGTH = 3900;
const KEEP_SECONDS = 3600;
const SECRET_FIELD = /^(.*[a-z]Code|code|otp|pin|passkey)$|[sS]ecret|[tT]oken/;

/** It opens only for the user whose form it was, on that page. */
const purposeOf = ({ url }: RouteArgs, userId: string) => `draft ${userId} ${url.pathname}`;

export async function keepDraft(args: RouteArgs): Promise<void> {
  const { container, cookies } = args.context.get(pageContext);
  const fields = new URLSearchParams();
  await readForm(args.request, fields, async ({ chunks }) => {
    for await (const _ of chunks);
  }).catch(() => {});
  const userId = fields.get(USER_MARK);
  const values = keepableValues([...fields].filter(([name]) => !SECRET_FIELD.test(name)));
  if (!userId || Object.keys(values).every((name) => name === "intent")) return;
  const packed = deflateRawSync(JSON.stringify(values)).toString("base64");
  const sealed = await container.get(Vault).seal(purposeOf(args, userId), packed);
  if (sealed.length > COOKIES.length * COOKIE_LENGTH) return;
  for (const [at, name] of COOKIES.entries()) {
    const part = sealed.slice(at * COOKIE_LENGTH, (at + 1) * COOKIE_LENGTH);
    if (part || cookies.get(name)) cookies.set(name, part, part ? KEEP_SECONDS : 0);
  }
}

/** The draft as a rejected form, which is how fields get their text back. */
export async function takeDraft(args: RouteArgs, userId: string): Promise<FormFailure | undefined> {
  const { container, cookies } = args.context.get(pageContext);
  const sealed = COOKIES.map((name) => cookies.get(name)).join("");
  const packed =
    sealed && (await container.get(Vault).openFromClient<string>(purposeOf(args, userId), sealed));
  if (!packed) return undefined;
  for (const name of COOKIES) cookies.clear(name);
  const values = JSON.parse(
    String(inflateRawSync(Buffer.from(packed, "base64"))),
  ) as FormFailure["values"];
  return { message: m.loggedOutBeforeSending(), fieldErrors: {}, values, needsReauth: false };
}
