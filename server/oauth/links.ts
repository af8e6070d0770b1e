// Which of our accounts a provider's account opens.
import { and, eq, inArray, not, or } from "drizzle-orm";
import { m } from "#messages/oauth/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { wrongAccount } from "../auth/errors.ts";
import { emailField, nameField } from "../auth/fields.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import {
  type Claimant,
  type ClaimedSignIn,
  claimEmail,
  signInWithClaim,
} from "../auth/login/by-proven-email.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import { findLiveSession } from "../auth/sessions/live-session.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { accountNotLinked, alreadyLinked, invalidFlow, providerEmailUnverified } from "./errors.ts";
import type { Intent } from "./flow.ts";
import { allProviders, type Provider, type ProviderUser } from "./providers.ts";
import { oauthLinks } from "./schema.ts";

const BY_ADDRESS = "address:";

function isSubject({ issuer }: Provider, subject: string) {
  return and(eq(oauthLinks.issuer, issuer), eq(oauthLinks.subject, subject));
}

function isUsers({ issuer }: Provider, userId: string) {
  return and(eq(oauthLinks.issuer, issuer), eq(oauthLinks.userId, userId));
}

export async function listConnections(
  container: Container,
  userId: string,
): Promise<{ id: string; name: string; isLinked: boolean }[]> {
  const links = await container.db.select().from(oauthLinks).where(eq(oauthLinks.userId, userId));
  return allProviders(container).map(({ id, name, issuer }) => ({
    id,
    name,
    isLinked: links.some((it) => it.issuer === issuer),
  }));
}

export async function signInWithProvider(
  container: Container,
  provider: Provider,
  user: ProviderUser,
  { inviteCode, confirms, rememberMe, askFirst }: Intent & Pick<Claimant, "askFirst"> = {},
): Promise<ClaimedSignIn> {
  // An import that knew only the email leaves the subject to the first login.
  const email = emailField.safeParse(user.email).data;
  if (user.subject.startsWith(BY_ADDRESS)) throw invalidFlow();
  const subjects = [
    user.subject,
    ...(user.oldSubjects ?? []),
    ...(email ? [BY_ADDRESS + email] : []),
  ];
  const isTheirs = and(
    eq(oauthLinks.issuer, provider.issuer),
    inArray(oauthLinks.subject, subjects),
  );
  const [links, session] = await Promise.all([
    container.db.select().from(oauthLinks).where(isTheirs),
    confirms && findLiveSession(container, confirms),
  ]);
  const [link] = subjects.flatMap((subject) => links.filter((it) => it.subject === subject));
  const account = link && (await container.get(Accounts).require(link.userId));
  const isLinked = account && (!link.subject.startsWith(BY_ADDRESS) || account.email === email);
  // An unverified account can have no link yet. A provider that vouches for its email gives it one.
  const isOwnEmail = !isLinked && !session?.emailVerifiedAt && session?.email === email;
  if (session && !isOwnEmail && !(isLinked && account.id === session.userId)) throw wrongAccount();
  if (!isLinked)
    return signUpWithProvider(container, provider, user, { inviteCode, rememberMe, askFirst });
  const isTheLink = isSubject(provider, link.subject);
  const change = new Change(container).require(hasRow(oauthLinks, isTheLink), invalidFlow);
  if (link.subject !== user.subject)
    change.add(container.db.update(oauthLinks).set({ subject: user.subject }).where(isTheLink));
  return signInWithClaim(
    container,
    change,
    { account, isNew: false, wasReclaimed: false },
    provider.id,
    { mayBeStale: user.mayBeStale, rememberMe },
  );
}

/** For a provider's account that opens none of ours yet. */
export async function signUpWithProvider(
  container: Container,
  provider: Provider,
  user: ProviderUser,
  { rememberMe, ...answers }: Omit<Claimant, "email"> & Pick<Intent, "rememberMe">,
  change = new Change(container),
): Promise<ClaimedSignIn> {
  const email = emailField.safeParse(user.email).data;
  if (!email) throw providerEmailUnverified(provider.name);
  const name = nameField.safeParse(user.name).data;
  const claim = await claimEmail(container, change, { ...answers, email, name });
  // Or whoever controls any provider could walk into any account.
  if (!claim.isNew && !claim.wasReclaimed && !claim.wasVerified)
    throw accountNotLinked(provider.name);
  insertLink(container, change, provider, user.subject, claim.account.id);
  return signInWithClaim(container, change, claim, provider.id, { rememberMe });
}

export async function linkProvider(
  container: Container,
  actor: Caller,
  provider: Provider,
  subject: string,
): Promise<void> {
  const {
    id: userId,
    email,
    emailVerifiedAt,
  } = await container.get(Accounts).require(actor.userId);
  const change = changeBy(container, actor);
  insertLink(container, change, provider, subject, userId);
  container.get(LoginMethods).add(
    change,
    { userId, email, emailVerifiedAt },
    {
      action: "provider.connected",
      ref: provider.issuer,
      sentence: () => m.connectedNotice({ name: provider.name }),
      detail: provider.name,
    },
  );
  await change.commit();
}

export async function unlinkProvider(
  container: Container,
  session: CheckedCaller,
  provider: Provider,
): Promise<void> {
  const isTheirs = isUsers(provider, session.userId);
  const change = changeBy(container, session)
    .require(hasRow(oauthLinks, isTheirs), () => missing(m.noSuchConnection()))
    .add(container.db.delete(oauthLinks).where(isTheirs));
  container.get(LoginMethods).requireOneLeft(change, session.userId);
  container
    .get(LoginMethods)
    .recordRemoval(
      change,
      session,
      "provider.disconnected",
      () => m.disconnectedNotice({ name: provider.name }),
      provider.name,
    );
  await change.commit();
}

function insertLink(
  container: Container,
  change: Change,
  provider: Provider,
  subject: string,
  userId: string,
): void {
  // Or it would catch the first login of whoever has that email.
  if (subject.startsWith(BY_ADDRESS)) throw invalidFlow();
  change
    .require(
      not(hasRow(oauthLinks, or(isSubject(provider, subject), isUsers(provider, userId)))),
      () => alreadyLinked(provider.name),
    )
    .add(
      container.db
        .insert(oauthLinks)
        .values({ issuer: provider.issuer, subject, userId, createdAt: container.now() }),
    );
}
