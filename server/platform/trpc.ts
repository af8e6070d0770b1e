// Sets up tRPC: the request context, the error format, `router` and `publicProcedure`.
import {
  type AnyTRPCProcedure,
  type AnyTRPCRouter,
  getTRPCErrorFromUnknown,
  initTRPC,
  type TRPCError,
} from "@trpc/server";
import { getHTTPStatusCodeFromError } from "@trpc/server/http";
import { TRPC_ERROR_CODES_BY_KEY } from "@trpc/server/rpc";
import type { Container } from "./container.ts";
import { type AppError, toAppError } from "./errors.ts";
import type { Cookies } from "./http/cookies.ts";
import { asTakenValue } from "./http/taken-value.ts";

export interface RequestContext {
  container: Container;
  headers: Headers;
  cookies: Cookies;
  /** Added to the response, whether it is a page or the API's. */
  responseHeaders: Headers;
  /** The page must only say so, in place of running its route. */
  isBodyTooLarge?: boolean;
  /** Collects the calls of a streamed batch. */
  calls?: Promise<unknown>[];
  /** The app's procedures, by which a stream finds its own guard again. */
  router?: AnyTRPCRouter;
  /** This call is the whole request, so its guard reads only what this call needs. */
  isLoneCall?: boolean;
  /** The guard is only being asked again, so the call counts against no limit. */
  isRecheck?: boolean;
}

export function errorShape(error: AppError) {
  return {
    message: error.message,
    code: TRPC_ERROR_CODES_BY_KEY[error.code],
    data: {
      code: error.code,
      httpStatus: getHTTPStatusCodeFromError(error),
      reason: error.reason,
      ...error.data,
    },
  };
}

/** What a procedure says of itself, with `.meta()`. The guards read it. */
export interface Meta {
  /** Opens the procedure to API keys that have this scope. Without a scope, it rejects API keys. */
  scope?: string;
  /** With `scope`, offers it to AI assistants, if the app lets users connect any. The model reads the description. */
  tool?: { description: string };
  /** It acts only within the organisation `input.orgId`. */
  isWithinOrg?: boolean;
  /** Rejects an admin who is impersonating the user. */
  isUsersOwn?: boolean;
  /** A `protectedProcedure` query trusts KV or the JWT alone, so it goes on answering for some minutes after a logout or a ban. */
  mayBeStale?: boolean;
  /** It works for a user who has a required step to do. */
  isOpenDuringSteps?: boolean;
}

const t = initTRPC
  .context<RequestContext>()
  .meta<Meta>()
  .create({
    errorFormatter({ error, ctx }) {
      const refusal = toAppError(error);
      // What a generator throws has passed no middleware.
      if (refusal.reason === "INTERNAL") refusal.data.requestId ??= ctx?.container.requestId;
      return errorShape(refusal);
    },
  });

export const router = t.router;

type Outcome = { ok: true } | { ok: false; error: TRPCError };

/** Whatever goes wrong in `work` comes out as an AppError, for pages and API alike. */
export async function withAppErrors<T extends Outcome>(
  { ctx, path, type }: { ctx: RequestContext; path: string; type?: string },
  work: Promise<T>,
): Promise<T> {
  ctx.calls?.push(work);
  const result = await work.catch((cause: unknown) => ({
    ok: false as const,
    error: getTRPCErrorFromUnknown(cause),
  }));
  // It may have written through a binding, which the Container cannot see.
  if (type === "mutation") ctx.container.sharedReads.stop();
  if (result.ok) return result;
  const procedure = ctx.router?._def.procedures[path] as AnyTRPCProcedure | undefined;
  const taken = asTakenValue(result.error.cause, procedure?._def.inputs);
  // No field explains it, so it may be a bug.
  if (taken && !taken.data.fieldErrors)
    ctx.container.logError("procedure.conflict", result.error.cause, { path });
  const error = taken ?? toAppError(result.error);
  if (getHTTPStatusCodeFromError(error) >= 500) {
    ctx.container.logError("procedure.failed", result.error.cause ?? result.error, { path });
    error.data.requestId = ctx.container.requestId;
    error.origin = result.error.cause ?? result.error;
  }
  const wait = error.data.retryAfterSeconds;
  if (wait) ctx.responseHeaders.set("Retry-After", String(wait));
  throw error;
}

/** Only for what calls `withAppErrors` itself, to save a layer of middleware on the busiest calls. */
export const bareProcedure = t.procedure;

/** Open to anyone. */
export const publicProcedure = bareProcedure.use((call) => withAppErrors(call, call.next()));

export const SUCCESS = { success: true } as const;

/** A feature's routers, or none when it is switched off. The types describe the app with it on. */
export function whenEnabled<T extends object>(feature: { enabled: boolean }, routers: T): T {
  return feature.enabled ? routers : ({} as T);
}
