// Sees to it that a form which a guard turns away is not lost, wherever under the private layout that guard is.
import type { MiddlewareFunction } from "react-router";
import { m } from "#messages/forms/en.ts";
import { detourContext, pageContext, type RouteArgs, sentFormContext } from "../context.server.ts";
import { findSession } from "../login/session.server.ts";
import { flashWarning } from "../notice.server.ts";
import { readForm } from "../read-form.server.ts";
import { errorPage } from "../render/errors.server.ts";
import { dropDraft, isDraftShown, keepDraft } from "./draft.server.ts";
import { USER_MARK } from "./marks.ts";

async function readText({ context }: RouteArgs, request: Request): Promise<URLSearchParams> {
  const fields = new URLSearchParams();
  await readForm(request, fields, async ({ chunks }) => {
    for await (const _ of chunks);
  }).catch(() => {});
  context.set(sentFormContext, fields);
  return fields;
}

async function keepForm(args: RouteArgs, path: string): Promise<void> {
  const fields = args.context.get(sentFormContext) ?? (await readText(args, args.request));
  if (!fields.has(USER_MARK)) return;
  const isLoggedOut = path === "/auth/login";
  if (!(await keepDraft(args, fields, isLoggedOut ? "logout" : "detour")))
    throw errorPage(args, 409, { message: m.tooLongToKeep() });
  flashWarning(args.context.get(pageContext), isLoggedOut ? m.logInFirst() : m.stepFirst());
}

export const keepFormOnDetour: MiddlewareFunction<Response> = async (args, next) => {
  const { request, context } = args;
  // An error page shows the text, and may come before the action has read it. An upload is too large to copy.
  if (request.headers.get("Content-Type")?.startsWith("application/x-www-form-urlencoded"))
    await readText(args, request.clone() as Request);
  await next();
  const [detour, session] = [context.get(detourContext), findSession(args)];
  if (detour?.method === "POST") await keepForm(args, detour.path);
  // The page's own loader may have asked for one more step.
  else if (!detour && session && isDraftShown(args)) await dropDraft(args, session.user.id);
};
