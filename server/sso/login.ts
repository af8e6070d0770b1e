// The steps of a login: to the provider, back again, and whatever must be asked after that.
import { eq } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { answerSignIn } from "../auth/cookies.ts";
import { invalidLink } from "../auth/errors.ts";
import { requireRecentFactors } from "../auth/guards.ts";
import { spendLink } from "../auth/links/tokens.ts";
import { identities } from "../auth/schema.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { retryIfOvertaken } from "../orgs/checked-reads.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { secretsMatch, sha256 } from "../platform/crypto.ts";
import { AppError, forbidden } from "../platform/errors.ts";
import type { RequestContext } from "../platform/trpc.ts";
import { Attempts } from "./attempts.ts";
import { CONFIRMATION, mailConfirmation } from "./confirmation.ts";
import { findConnection } from "./connections.ts";
import { enter, type Entrant, isOwnerOf } from "./entry.ts";
import { attemptExpired, notSetUp, ssoFailed } from "./errors.ts";
import { requireEntitled } from "./guards.ts";
import { followRename } from "./joining.ts";
import { findLinkedAccount } from "./links.ts";
import { type Arrived, isOnDomains, type Protocol } from "./protocol.ts";
import { type Attempt, attempts, type Connection, type Intent, type Person } from "./schema.ts";

type Context = RequestContext & { caller?: CheckedCaller };

async function protocolOf({ saml }: Connection): Promise<Protocol> {
  return (await (saml ? import("./saml/login.ts") : import("./oidc/login.ts"))).protocol;
}

/** With `again`, since the provider would otherwise answer at once, with the same account. */
function retryPath(orgId: string, { redirect, rememberMe, inviteCode }: Intent): string {
  const query = {
    ...(redirect && { redirect }),
    ...(inviteCode && { invite: inviteCode }),
    ...(rememberMe === false && { rememberMe: "false" }),
  };
  return `/auth/sso/${orgId}?${new URLSearchParams({ again: "other", ...query })}`;
}

/** With `arrived`, the error's page leads an owner to the settings. */
function showOwner(error: unknown, orgId: string, { caller }: Context, arrived: Arrived = {}) {
  if (error instanceof AppError && isOwnerOf(orgId, caller)) error.data.arrived = arrived;
  return error;
}

export async function startLogin(
  container: Container,
  ctx: Context,
  { orgId, email, ...intent }: Intent & { orgId: string; email?: string },
) {
  const { caller } = ctx;
  try {
    const connection = await requireConnection(container, orgId);
    const isOwner = isOwnerOf(orgId, caller);
    if (!connection.isLive && !isOwner) throw notSetUp();
    const isAsMember = !email && caller?.memberships?.some((it) => it.id === orgId);
    const answersAsOwner = caller && isOwner && (isAsMember || !connection.isLive);
    // No answer could pass, and each would be blamed on something else.
    if (answersAsOwner && !isOnDomains(caller.email, connection.domains))
      throw ssoFailed("account", m.ownerOnOtherDomain({ email: caller.email }));
    // First, so that the rate limit covers the fetch from the provider too.
    const exchange = await container
      .get(Attempts)
      .begin(connection, { ...intent, userId: isAsMember ? caller?.userId : undefined });
    const wish = { ...intent, email: email ?? caller?.email };
    return await (await protocolOf(connection)).request(exchange, wish);
  } catch (error) {
    throw showOwner(error, orgId, ctx);
  }
}

/** `query` is the query string with which the browser came back. */
export async function completeLogin(
  container: Container,
  ctx: Context,
  { orgId, query: search, askFirst }: { orgId: string; query: string; askFirst?: boolean },
) {
  const query = new URLSearchParams(search);
  const answered = container.get(Attempts).findAnswered(query);
  const { attempt, connection } = await requireAttempt(container, orgId, answered);
  const exchange = container.get(Attempts).exchangeOf(connection, query.get("state") ?? "");
  const arrived: Arrived = {};
  let person: Person | undefined;
  try {
    const answer = connection.saml ? (attempt.answer ?? "") : search;
    person = await (await protocolOf(connection)).identify(exchange, answer, arrived);
    if (person.subject.length > 1024) throw ssoFailed("subject", m.noLastingSubject());
    person = await followRename(container, connection, person);
    const entrant = { attempt, connection, person, isConfirmed: isOwnTest(ctx, connection) };
    return await enterOrHold(container, ctx, { ...entrant, answers: { askFirst } });
  } catch (error) {
    if (!(error instanceof AppError) || error.data.challenge) throw error;
    error.data.retryPath = retryPath(orgId, attempt.intent);
    await holdOrEnd(container, error, ctx, { attempt, connection, person });
    throw showOwner(error, orgId, ctx, arrived);
  }
}

/** What a login that is on hold is waiting for. */
export async function describeWaiting(container: Container, { caller }: Context, orgId: string) {
  const { attempt, connection, person } = await requireWaiting(container, orgId);
  const account = await container.get(Accounts).find(eq(identities.email, person.email));
  const isOwn = caller?.email === person.email;
  return {
    email: person.email,
    orgName: connection.orgName,
    needsLink: !!account?.emailVerifiedAt || isOwn,
    isLoggedIn: isOwn && !!caller.emailVerifiedAt,
    redirect: attempt.intent.redirect,
    wasMailed: !!attempt.linkHash,
  };
}

/** With the sign-up fields, or with the link that was mailed. That link is worthless in another browser. */
export async function finishLogin(
  container: Container,
  ctx: Context,
  { orgId, token, ...answers }: { orgId: string; token?: string } & Entrant["answers"],
) {
  const waiting = await requireWaiting(container, orgId, token);
  if (token && !secretsMatch(waiting.attempt.linkHash ?? "", sha256(token))) throw invalidLink();
  return enterOrHold(container, ctx, { ...waiting, answers, isConfirmed: !!token }, token);
}

/** For the account's owner, who has logged in another way. */
export async function linkWaiting(
  container: Container,
  ctx: Context & { caller: CheckedCaller },
  orgId: string,
) {
  const waiting = await requireWaiting(container, orgId);
  if (ctx.caller.email !== waiting.person.email)
    throw forbidden(m.forAnotherAccount({ email: waiting.person.email }));
  return enterOrHold(container, ctx, { ...waiting, isConfirmed: true });
}

/** Any site can send a browser here, so only the owner who saved the provider is linked without a click. */
function isOwnTest(ctx: Context, { isLive, savedBy }: Connection): boolean {
  if (isLive || ctx.caller?.userId !== savedBy) return false;
  try {
    requireRecentFactors({ ...ctx, session: ctx.caller });
    return true;
  } catch {
    return false;
  }
}

async function enterOrHold(container: Container, ctx: Context, entrant: Entrant, token?: string) {
  const { attempt, connection, person } = entrant;
  const { redirect } = attempt.intent;
  const enterBy = (link?: string) =>
    retryIfOvertaken(() => {
      const change = container.get(Attempts).end(attempt);
      if (link) spendLink(container, change, CONFIRMATION, link);
      return enter(container, change, { ...entrant, caller: ctx.caller });
    });
  try {
    const { signIn, ...result } = await enterBy(token).catch(async (error: unknown) => {
      // Another tab may have made the account and its link meanwhile.
      const isRefusal = error instanceof AppError && !error.data.challenge;
      if (!isRefusal || !(await findLinkedAccount(container, connection, person))) throw error;
      return enterBy();
    });
    return {
      ...(signIn && answerSignIn(ctx, signIn)),
      wasReclaimed: !!signIn?.wasReclaimed,
      ...result,
      redirect,
    };
  } catch (error) {
    if (error instanceof AppError) error.data.redirect = redirect;
    throw error;
  }
}

/** Puts the login on hold if the user can put `error` right. */
async function holdOrEnd(
  container: Container,
  error: AppError,
  { caller }: Context,
  { attempt, connection, person }: Omit<Entrant, "person"> & { person?: Person },
) {
  const needsLink = error.reason === "SSO_LINK_REQUIRED";
  const needsAnswer = ["INVALID_INVITE_CODE", "ACCOUNT_UNVERIFIED"].includes(error.reason);
  if (!person || !(needsLink || needsAnswer || error.data.needsSignUpFields))
    return container.db.delete(attempts).where(eq(attempts.stateHash, attempt.stateHash));
  error.data.isWaiting = true;
  const canClick = caller?.email === person.email && !!caller.emailVerifiedAt;
  const mayMail = needsLink && connection.isLive && !canClick;
  if (mayMail && (await mailConfirmation(container, { attempt, connection, person }))) return;
  await container.get(Attempts).hold(new Change(container), attempt, person).commit();
}

async function requireConnection(container: Container, orgId: string) {
  const connection = await findConnection(container, orgId);
  if (!connection) throw notSetUp();
  if (connection.isSuspended) throw ssoFailed("suspended", m.isSuspended());
  await requireEntitled(container, orgId);
  return connection;
}

async function requireAttempt(
  container: Container,
  orgId: string,
  finding: Promise<Attempt | undefined>,
) {
  const [attempt, connection] = await Promise.all([finding, requireConnection(container, orgId)]);
  if (attempt?.connectionId !== connection.id) throw attemptExpired();
  return { attempt, connection };
}

async function requireWaiting(container: Container, orgId: string, token?: string) {
  const waiting = container.get(Attempts).findWaiting(orgId, token);
  const found = await requireAttempt(container, orgId, waiting);
  return { ...found, person: found.attempt.person! };
}
