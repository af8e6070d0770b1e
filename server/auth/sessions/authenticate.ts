// Checks a request's session or API key in D1, on behalf of the guards.
import { AppError } from "../../platform/errors.ts";
import { speakSavedLanguage } from "../../platform/i18n/language.ts";
import type { RequestContext } from "../../platform/trpc.ts";
import { AuditLog } from "../audit.ts";
import { replaceSessionCookie } from "../cookies.ts";
import { notSignedIn, notWhileImpersonating, wrongUser } from "../errors.ts";
import { findKeyKind, type KeyCall, type KeyKind, leavesOrg } from "../keys.ts";
import { findNextStep } from "../required-steps.ts";
import type { Caller, CheckedCaller } from "./caller.ts";
import { findLiveSession, lookupName } from "./live-session.ts";
import { findCurrentOrg } from "./org-limit.ts";
import { readBearer, requireCredential, type SessionCredential } from "./read-credential.ts";

export type RequestCredential = SessionCredential | { kind: "key"; key: string; of: KeyKind };

/** What a guard is told of the call that it guards. */
export interface Call extends KeyCall {
  ctx: RequestContext;
  path: string;
  type: string;
}

export function readCredential(
  ctx: RequestContext,
): RequestCredential | Promise<RequestCredential> {
  const key = readBearer(ctx);
  const of = key && findKeyKind(ctx.container, key);
  return of ? { kind: "key", key, of } : requireCredential(ctx);
}

/** The check behind every guard. It throws unless D1 vouches for the credential. */
export async function requireLiveCaller(
  call: Call,
  credential: RequestCredential,
): Promise<CheckedCaller> {
  const { ctx } = call;
  const caller = await (credential.kind === "key"
    ? requireLiveKey(call, credential.of, credential.key)
    : requireLiveSession(call, credential));
  if (caller.orgLimit) await applyOrgLimit(call, caller, caller.orgLimit.orgId);
  speakSavedLanguage(caller, ctx.container.config);
  requireExpectedUser(ctx, caller);
  if (caller.actorId) await noteImpersonator(call, caller.actorId, caller.userId);
  if (credential.kind === "cookie") caller.takeNewToken = (next) => replaceSessionCookie(ctx, next);
  return caller;
}

async function requireLiveKey(call: Call, kind: KeyKind, key: string): Promise<CheckedCaller> {
  return { ...(await kind.admit(key, call, call.ctx.container)), credential: "key" };
}

async function requireLiveSession(
  call: Call,
  credential: SessionCredential,
): Promise<CheckedCaller> {
  const { container } = call.ctx;
  const orgId = await findWantedOrg(call);
  const name = orgId === null ? lookupName(credential) : `${lookupName(credential)} in ${orgId}`;
  const session = await container.sharedReads.get(name, () =>
    findLiveSession(container, { ...credential, orgId }),
  );
  if (!session) throw notSignedIn();
  // A copy, since the request's other guards share the row.
  return { ...session, credential: credential.kind };
}

/** The organisation whose membership a lookup must bring: "" for none, and null for all of them. */
export async function findWantedOrg(call: KeyCall): Promise<string | null> {
  if (!call.ctx?.isLoneCall) return null;
  const input = call.meta?.isWithinOrg && (await call.getRawInput().catch(() => null));
  const { orgId } = (input || {}) as { orgId?: unknown };
  return typeof orgId === "string" ? orgId.slice(0, 200) : "";
}

async function applyOrgLimit(call: Call, caller: CheckedCaller, orgId: string): Promise<void> {
  caller.currentOrgId = findCurrentOrg(caller);
  // A call within the organisation needs to know of no limit.
  if (!(await leavesOrg(call, orgId))) caller.orgLimit = null;
}

/** A page says whom it was drawn for, since another tab may have logged in as someone else. */
export function requireExpectedUser<T extends Caller>({ headers }: RequestContext, caller: T): T {
  if ((headers.get("X-Expected-User") ?? caller.userId) !== caller.userId) throw wrongUser();
  return caller;
}

const entryIds = new WeakMap<Call, number>();

/** Records the attempt before it runs or is rejected, so that none goes unrecorded. */
async function noteImpersonator(call: Call, actorId: string, userId: string): Promise<void> {
  const { ctx, path, type, meta } = call;
  ctx.container.impersonatorId = actorId;
  if (type === "mutation" || meta?.isUsersOwn)
    entryIds.set(call, await ctx.container.get(AuditLog).recordImpersonated(actorId, userId, path));
  if (meta?.isUsersOwn) throw notWhileImpersonating();
}

/** Waits for a guarded call. If an impersonator made it and it is rejected, the activity log then says so. */
export async function noteRejection<T extends { ok: boolean }>(
  call: Call,
  outcome: Promise<T>,
): Promise<T> {
  let isRejected = true;
  try {
    const result = await outcome;
    isRejected = !result.ok;
    return result;
  } finally {
    const id = isRejected && entryIds.get(call);
    if (id) await call.ctx.container.get(AuditLog).markRejected(id);
  }
}

export function requireNoPendingStep(
  { ctx, meta, path }: Pick<Call, "ctx" | "meta" | "path">,
  caller: CheckedCaller,
): CheckedCaller {
  const step = findNextStep(ctx.container, caller);
  // An account that is being deleted may only cancel that.
  const isOpen = !caller.deleteAt && meta?.isOpenDuringSteps;
  if (!step || isOpen) return caller;
  const error = step.refusal();
  if (!(error instanceof AppError)) throw error;
  // So that a page leads there, whatever error an app's own step gives.
  if ("applies" in step) error.data.setupPage ??= step.page;
  if (!caller.deleteAt) error.closedProcedure = path;
  throw error;
}
