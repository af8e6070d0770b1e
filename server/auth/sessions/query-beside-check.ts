// Lets a query start on the word of KV or a JWT, and holds its answer until D1 has confirmed the session.
import type { Container, Runtime } from "../../platform/container.ts";
import type { RequestContext } from "../../platform/trpc.ts";
import { requiredSteps } from "../required-steps.ts";
import {
  type Call,
  type RequestCredential,
  requireExpectedUser,
  requireLiveCaller,
  requireNoPendingStep,
} from "./authenticate.ts";
import { cacheSession, readCachedSession } from "./cache.ts";
import type { Caller, CheckedCaller } from "./caller.ts";
import { lookupName } from "./live-session.ts";

/** Where a procedure puts what it sends beside its result. */
type Outgoing = Pick<RequestContext, "cookies" | "responseHeaders">;
type Run<T> = (caller: Caller, outgoing?: Outgoing) => Promise<T>;

/** Neither KV nor a JWT knows whether a user has such a step to do. */
const hasRequiredSteps = (runtime: Runtime) =>
  runtime.app.config.auth.requireVerifiedEmail || runtime.all(requiredSteps).length > 0;

function readCache(container: Container, tokenHash: string): Promise<Caller | null> {
  const read = () => readCachedSession(container, tokenHash);
  return container.sharedReads.get(`cached ${tokenHash}`, read);
}

function fillCache(container: Container, session: CheckedCaller): Promise<void> | undefined {
  if (session.credential === "key") return undefined;
  const write = () => cacheSession(container, session);
  return container.sharedReads.get(`cache ${session.tokenHash}`, write);
}

/** Nothing of the run leaves unless `check` passes: no result, error, cookie or header. */
async function runBeside<T>(
  check: Promise<unknown>,
  ctx: RequestContext,
  run: (outgoing: Outgoing) => Promise<T>,
): Promise<T> {
  const draft = { cookies: ctx.cookies.draft(), responseHeaders: new Headers() };
  const [result] = await Promise.all([run(draft), check]);
  ctx.cookies.keep(draft.cookies);
  draft.responseHeaders.forEach((value, name) => ctx.responseHeaders.set(name, value));
  return result;
}

/** Runs the rest of a procedure for the caller. `run` must return its errors, as tRPC's `next` does. */
export async function runAsCaller<T>(
  call: Call,
  credential: RequestCredential,
  run: Run<T>,
): Promise<T> {
  const { ctx, type, meta } = call;
  const { container } = ctx;
  const confirm = async () => requireNoPendingStep(call, await requireLiveCaller(call, credential));
  const mustWait = type !== "query" || meta?.isUsersOwn || ctx.isRecheck;
  // On a private page, D1 has answered already.
  if (mustWait || credential.kind === "key" || container.sharedReads.has(lookupName(credential)))
    return run(await confirm());

  const claim =
    credential.kind === "jwt"
      ? Promise.resolve(credential)
      : readCache(container, credential.tokenHash);
  const trusted = meta?.mayBeStale && !container.runtime.once(hasRequiredSteps) && (await claim);
  if (trusted) return run(requireExpectedUser(ctx, trusted));

  const confirmed = confirm();
  const refill = async (session: CheckedCaller) => (await claim) ?? fillCache(container, session);
  container.defer(
    "kv.failed",
    confirmed.then(refill, () => {}),
  );
  const claimed = await Promise.race([claim, confirmed.then(() => null)]);
  if (!claimed) return run(await confirmed);
  return runBeside(confirmed, ctx, (outgoing) => run(claimed, outgoing));
}
