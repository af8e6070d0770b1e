// Finds the user behind a credential in D1, on behalf of the guards.
import { m } from "#messages/auth/en.ts";
import { AppError, forbidden } from "../../platform/errors.ts";
import { speakSavedLanguage } from "../../platform/i18n/language.ts";
import type { Meta, RequestContext } from "../../platform/trpc.ts";
import type { Caller } from "../actor.ts";
import { AuditLog } from "../audit.ts";
import { replaceSessionCookie } from "../cookies.ts";
import { notSignedIn, wrongUser } from "../errors.ts";
import { findKeyKind, type KeyKind, leavesOrg } from "../keys.ts";
import { findNextStep } from "../required-steps.ts";
import { findLiveSession, type LiveSession, nameOf } from "./lookup.ts";
import { findCurrentOrg } from "./org-limit.ts";
import {
  type Credential as SessionCredential,
  readBearer,
  requireCredential,
} from "./read-credential.ts";

export type Credential = SessionCredential | { kind: "key"; key: string; of: KeyKind };

/** A page says whom it was drawn for, since another tab may have logged in as someone else. */
export function requireExpected<T extends Caller>({ headers }: RequestContext, actor: T): T {
  if ((headers.get("X-Expected-User") ?? actor.userId) !== actor.userId) throw wrongUser();
  return actor;
}

/** What a guard is told of the call that it guards. */
export interface Call {
  ctx: RequestContext;
  path: string;
  type: string;
  meta?: Meta;
  getRawInput(): Promise<unknown>;
}

export const notWhileImpersonating = () => forbidden(m.notWhileImpersonating());

/** Records the attempt before it runs or is rejected, so that none goes unrecorded. */
async function noteImpersonator(
  { ctx: { container }, path, type, meta }: Call,
  actorId: string,
  userId: string,
) {
  container.impersonatorId = actorId;
  if (type === "mutation" || meta?.isUsersOwn)
    await container.get(AuditLog).recordImpersonated(actorId, userId, path);
  if (meta?.isUsersOwn) throw notWhileImpersonating();
}

/** The organisation whose membership a lookup must bring: "" for none, and null for all of them. */
export async function findWantedOrg(
  call: Pick<Call, "meta" | "getRawInput"> & { ctx?: RequestContext },
): Promise<string | null> {
  if (!call.ctx?.isLoneCall) return null;
  const input = call.meta?.isWithinOrg && (await call.getRawInput().catch(() => null));
  const { orgId } = (input || {}) as { orgId?: unknown };
  return typeof orgId === "string" ? orgId.slice(0, 200) : "";
}

async function findSession(call: Call, credential: SessionCredential) {
  const { container } = call.ctx;
  const orgId = await findWantedOrg(call);
  const name = orgId === null ? nameOf(credential) : `${nameOf(credential)} in ${orgId}`;
  return container.sharedReads.get(name, () =>
    findLiveSession(container, { ...credential, orgId }),
  );
}

/** A call within the organisation needs to know of no limit. */
async function applyLimit(call: Call, session: LiveSession, orgId: string): Promise<LiveSession> {
  const orgLimit = (await leavesOrg(call, orgId)) ? session.orgLimit : null;
  return { ...session, currentOrgId: findCurrentOrg(session), orgLimit };
}

export async function askDatabase(call: Call, credential: Credential): Promise<LiveSession> {
  const { ctx } = call;
  const found = await (credential.kind === "key"
    ? credential.of.admit(credential.key, call, ctx.container)
    : findSession(call, credential));
  if (!found) throw notSignedIn();
  const session = found.orgLimit ? await applyLimit(call, found, found.orgLimit.orgId) : found;
  speakSavedLanguage(session, ctx.container.config);
  requireExpected(ctx, session);
  if (session.actorId) await noteImpersonator(call, session.actorId, session.userId);
  if (credential.kind !== "cookie") return session;
  return { ...session, takeNewToken: (next) => replaceSessionCookie(ctx, next) };
}

export function readCredential(ctx: RequestContext): Credential | Promise<Credential> {
  const key = readBearer(ctx);
  const of = key && findKeyKind(ctx.container, key);
  return of ? { kind: "key", key, of } : requireCredential(ctx);
}

export function requireGoodStanding(
  { ctx, meta }: Pick<Call, "ctx" | "meta">,
  session: LiveSession,
): LiveSession {
  const step = findNextStep(ctx.container, session);
  // An account that is being deleted may only cancel that.
  const isOpen = !session.deleteAt && meta?.isOpenDuringSteps;
  if (!step || isOpen) return session;
  const error = step.refusal();
  // So that a page leads there, whatever error an app's own step gives.
  if (error instanceof AppError && "applies" in step) error.data.setupPage ??= step.page;
  throw error;
}
