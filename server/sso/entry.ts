// Decides which account, if any, a person whom a provider vouches for gets into.
import { and, eq, not } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { sessionIsLive } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { notSignedIn } from "../auth/errors.ts";
import { nameField } from "../auth/fields.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import {
  type Claim,
  type Claimant,
  type ClaimedSignIn,
  claimEmail,
  signInWithClaim,
} from "../auth/login/by-proven-email.ts";
import { identities } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { isMembership } from "../orgs/guards.ts";
import { memberships } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { addAnnouncement } from "./announcements.ts";
import { holdsDomainOf, isSiteAdmin } from "./conditions.ts";
import { closedToAdmins, notSetUp, ssoFailed } from "./errors.ts";
import { admitToOrg } from "./joining.ts";
import { findLinkedAccount, LINKED, saveSsoLink } from "./links.ts";
import { CLOCK_SKEW_MS, isOnDomains } from "./protocol.ts";
import { METHOD } from "./rule.ts";
import {
  type Attempt,
  connections,
  credentials,
  links,
  type Person,
  type Provider,
} from "./schema.ts";

export interface Entrant {
  attempt: Attempt;
  connection: Provider;
  person: Person;
  /** The session that this browser has already. */
  caller?: CheckedCaller;
  /** Whether the owner of the account with this email has agreed to the link. */
  isConfirmed?: boolean;
  answers?: Pick<Claimant, "inviteCode" | "fields" | "askFirst">;
}

export interface Entered {
  /** Absent if the browser keeps the session that it had. */
  signIn?: ClaimedSignIn;
  wasTest: boolean;
  /** The provider was asked to authenticate the session's user again, and does not say that it did. */
  isStale?: boolean;
}

export const isOwnerOf = (orgId: string, caller?: CheckedCaller): boolean =>
  !!caller?.memberships?.some((it) => it.id === orgId && it.role === "OWNER");

/** Commits `change`, which must end the attempt. */
export async function enter(
  container: Container,
  change: Change,
  entrant: Entrant,
): Promise<Entered> {
  const { connection, person, caller, attempt } = entrant;
  const { orgId, orgName, isLive } = connection;
  const wrongDomain = () => ssoFailed("domain", m.wrongDomain({ email: person.email }));
  if (!isOnDomains(person.email, connection.domains)) throw wrongDomain();
  change.require(holdsDomainOf(orgId, person.email), wrongDomain);
  const linked = await findLinkedAccount(container, connection, person);
  if (!isLive) await goLive(container, change, entrant);

  const claim = linked
    ? { account: linked, isNew: false, wasReclaimed: false }
    : await claimAccount(container, change, entrant);
  const { account, isNew, wasReclaimed } = claim;
  const ownSession = caller?.userId === account.id && !wasReclaimed ? caller : undefined;
  if (caller && attempt.intent.userId === caller.userId && caller.userId !== account.id)
    throw ssoFailed("account", m.answeredAsAnother({ email: person.email, own: caller.email }));
  const email = lookUp(identities.email, eq(identities.id, account.id));
  change.require(holdsDomainOf(orgId, email), () => ssoFailed("account", m.accountOnOtherDomain()));
  if (!ownSession) change.require(not(isSiteAdmin(container, account.id)), closedToAdmins);
  await admitToOrg(container, change, entrant, account);

  // So an unverified account that the caller is logged in to is verified only by the mailed link.
  const needsConsent = !linked && !isNew && !wasReclaimed;
  if (needsConsent && !entrant.isConfirmed)
    throw new AppError("SSO_LINK_REQUIRED", "CONFLICT", m.linkRequired());
  const linkId = saveSsoLink(container, change, connection, account, person, !!linked);
  if (needsConsent)
    container
      .get(LoginMethods)
      .add(
        change,
        { ...account, userId: account.id },
        { action: LINKED, ref: linkId, sentence: m.linkedNotice, detail: orgName },
      );

  // The provider's own session may be weeks old, and such a login does not start sudo mode.
  const isFresh = (person.authenticatedAt ?? 0) > attempt.startedAt.getTime() - CLOCK_SKEW_MS;
  if (ownSession) {
    await stepUp(container, change, ownSession, linkId, isFresh);
    return { wasTest: !isLive, isStale: attempt.intent.reauthenticate && !isFresh };
  }
  const signIn = await signInWithClaim(container, change, claim, METHOD, {
    mayBeStale: !isFresh,
    rememberMe: attempt.intent.rememberMe,
  });
  return { signIn, wasTest: false };
}

/** Until an owner has come through it as themselves, a connection lets nobody in. */
async function goLive(
  container: Container,
  change: Change,
  { connection, person, caller }: Entrant,
): Promise<void> {
  const { orgId, id } = connection;
  if (!caller?.emailVerifiedAt || !isOwnerOf(orgId, caller)) throw notSetUp();
  if (caller.email !== person.email)
    throw ssoFailed("account", m.answeredAsAnother({ email: person.email, own: caller.email }));
  change
    .require(
      hasRow(memberships, and(isMembership(orgId, caller.userId), eq(memberships.role, "OWNER"))),
      notSetUp,
    )
    .add(container.db.update(connections).set({ isLive: true }).where(eq(connections.id, id)));
  await addAnnouncement(container, change, { orgId, by: caller, action: "sso.tested" });
}

function claimAccount(
  container: Container,
  change: Change,
  { connection, person, attempt, answers }: Entrant,
): Promise<Claim> {
  const { signUpsPerHour: max, domainsReplaceInviteCode } = container.config.sso;
  const ownCode = domainsReplaceInviteCode && container.settings.REGISTRATION_INVITE_CODE;
  return claimEmail(container, change, {
    email: person.email,
    name: nameField.safeParse(person.name).data,
    inviteCode: ownCode || answers?.inviteCode || attempt.intent.inviteCode,
    fields: answers?.fields,
    askFirst: answers?.askFirst,
    // A whole office may share one IP address.
    limit: container
      .get(Throttle)
      .limit({ name: "sso.sign-up", max, windowSeconds: 3600 }, connection.orgId),
  });
}

/** The session goes on, and gets a new token so that a stolen copy of it gains nothing. */
async function stepUp(
  container: Container,
  change: Change,
  session: CheckedCaller,
  linkId: string,
  isFresh: boolean,
): Promise<void> {
  const { sessionId, userId } = session;
  const sessions = container.get(SessionService);
  const passed = { linkId, validUntil: lookUp(links.validUntil, eq(links.id, linkId)) };
  change.require(sessionIsLive(container, sessionId), notSignedIn).add(
    container.db
      .insert(credentials)
      .values({ id: sessionId, sessionId, beganAtProvider: false, ...passed })
      .onConflictDoUpdate({ target: credentials.id, set: passed }),
  );
  container.get(AuditLog).record(change, userId, "sso.passed");
  if (isFresh && !session.isSiteAdmin) sessions.markRecent(change, session, false);
  sessions.replaceToken(change, session);
  await change.commit();
}
