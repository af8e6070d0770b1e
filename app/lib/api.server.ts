// What a route uses to call procedures, and to learn who is calling.
import { m } from "#messages/platform/en.ts";
import { forbidden } from "#server/platform/errors.ts";
import {
  type Api,
  apiWith,
  handleContext,
  pageContext,
  type RouteArgs,
  type Session,
} from "./context.server.ts";
import type { Fields } from "./forms/fields.server.ts";
import { submitWith } from "./forms/submit.server.ts";
import { recordImpersonator, runGuard } from "./login/guard.server.ts";
import { findSession, readAnySession, requireSession } from "./login/session.server.ts";
import { type AsJson, asJson } from "./render/as-json.ts";
import { errorResponse, reject, toEndpointError } from "./render/errors.server.ts";

export { unknownIntent } from "./forms/fields.server.ts";

/**
 * Calls procedures for a loader. An error becomes the error page, with the right status.
 * Each `Date` of the result becomes an ISO string, as it is for tRPC's hooks.
 */
export async function load<T>(args: RouteArgs, call: (api: Api) => Promise<T>): Promise<AsJson<T>> {
  try {
    return asJson<T>(await call(args.context.get(pageContext).api));
  } catch (error) {
    return reject(args, error);
  }
}

/** Calls procedures for an action. An error goes back to the form, with what was typed. */
export function submit<T>(
  args: RouteArgs,
  call: (api: Api, field: Fields, file: (name: string) => File | undefined) => Promise<T>,
) {
  const files = new Map<string, File>();
  return submitWith(
    args,
    async ({ field, name, type, chunks }) => {
      files.set(field, new File([Buffer.concat(await Array.fromAsync(chunks))], name, { type }));
    },
    (api, field) => call(api, field, (name) => files.get(name)),
  );
}

/**
 * For a route that is not a page. It takes a cookie, a token, a JWT or an API key, and answers with
 * JSON or with the `Response` that `call` gives. It never redirects. The procedures that `call` uses
 * check a key's scope. If it uses none, name the `scope` here.
 */
export async function endpoint(
  args: RouteArgs,
  call: (api: Api, caller: { userId: string }) => unknown,
  { scope }: { scope?: string } = {},
): Promise<Response> {
  const page = args.context.get(pageContext);
  try {
    const { isOpenDuringSteps } = args.context.get(handleContext)(args.url);
    const caller = await runGuard(page, { scope, isOpenDuringSteps, isRecheck: !scope });
    await recordImpersonator(args, caller);
    const calls: Promise<unknown>[] = [];
    function requireScopeChecked(): void {
      if (caller.credential === "key" && !scope && calls.length === 0)
        throw forbidden(m.endpointHasNoScope());
    }
    const result = await call(apiWith(page, { calls }), {
      get userId() {
        requireScopeChecked();
        return caller.userId;
      },
    });
    // The route's own error, such as a 405, may come before any procedure.
    if (result instanceof Response && result.status >= 400) return result;
    requireScopeChecked();
    if (result instanceof Response) return result;
    return result === undefined ? new Response(null, { status: 204 }) : Response.json(result);
  } catch (error) {
    return error instanceof Response ? error : errorResponse(toEndpointError(error, page));
  }
}

/** The user, or null for a visitor and for someone whom a private page would not let in yet. */
export async function getUser(args: RouteArgs): Promise<Session["user"] | null> {
  const found = findSession(args) ?? (await readAnySession(args));
  return found && !found.session.requiredPage ? found.user : null;
}

/**
 * The user, on any route. Anyone else is redirected to log in, or to the step that they must do first.
 * @public
 */
export async function requireUser(args: RouteArgs): Promise<Session["user"]> {
  const checked = findSession(args);
  if (checked) return checked.user;
  const { user, session } = await requireSession(args);
  await recordImpersonator(args, { userId: user.id, impersonatorId: session.impersonatorId });
  return user;
}
