import { and, eq, inArray, not, or } from "drizzle-orm";
import { m } from "#messages/oauth/en.ts";
import { Accounts, type Applicant } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { wrongAccount } from "../auth/errors.ts";
import { emailField, nameField } from "../auth/fields.ts";
import { WaysIn } from "../auth/login-methods.ts";
import { type ClaimedSignIn, ProvenAddress } from "../auth/login/by-proven-email.ts";
import { findLiveSession, type LiveSession } from "../auth/sessions/lookup.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { accountNotLinked, alreadyLinked, invalidFlow, providerEmailUnverified } from "./errors.ts";
import type { Intent } from "./flow.ts";
import type { ProviderUser } from "./protocol.ts";
import { allProviders, type Provider } from "./providers.ts";
import { oauthLinks } from "./schema.ts";

const BY_ADDRESS = "address:";

function isSubject({ issuer }: Provider, subject: string) {
  return and(eq(oauthLinks.issuer, issuer), eq(oauthLinks.subject, subject));
}

function isUsers({ issuer }: Provider, userId: string) {
  return and(eq(oauthLinks.issuer, issuer), eq(oauthLinks.userId, userId));
}

/** Which of our accounts a provider's account opens. */
export class OAuthLinks extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #waysIn = this.container.get(WaysIn);

  async list(userId: string): Promise<{ id: string; name: string; isLinked: boolean }[]> {
    const links = await this.db.select().from(oauthLinks).where(eq(oauthLinks.userId, userId));
    return allProviders(this.container).map(({ id, name, issuer }) => ({
      id,
      name,
      isLinked: links.some((it) => it.issuer === issuer),
    }));
  }

  async signIn(
    provider: Provider,
    user: ProviderUser,
    { inviteCode, confirms }: Intent = {},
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
      this.db.select().from(oauthLinks).where(isTheirs),
      confirms && findLiveSession(this.container, confirms),
    ]);
    const [link] = subjects.flatMap((subject) => links.filter((it) => it.subject === subject));
    const account = link && (await this.#accounts.require(link.userId));
    const isLinked = account && (!link.subject.startsWith(BY_ADDRESS) || account.email === email);
    if (session && !(isLinked && account.id === session.userId)) throw wrongAccount();
    if (!isLinked) return this.signUp(provider, user, { inviteCode });
    const isTheLink = isSubject(provider, link.subject);
    const change = new Change(this.container).require(hasRow(oauthLinks, isTheLink), invalidFlow);
    if (link.subject !== user.subject)
      change.add(this.db.update(oauthLinks).set({ subject: user.subject }).where(isTheLink));
    return this.container
      .get(ProvenAddress)
      .signIn(change, { account, isNew: false, wasReclaimed: false }, provider.id, user);
  }

  /** For a provider's account that opens none of ours yet. */
  async signUp(
    provider: Provider,
    user: ProviderUser,
    answers: Pick<Applicant, "inviteCode" | "fields">,
    change = new Change(this.container),
  ): Promise<ClaimedSignIn> {
    const email = emailField.safeParse(user.email).data;
    if (!email) throw providerEmailUnverified(provider.name);
    const address = this.container.get(ProvenAddress);
    const name = nameField.safeParse(user.name).data;
    const claim = await address.claim(change, { ...answers, email, name });
    // Or whoever controls any provider could walk into any account.
    if (!claim.isNew && !claim.wasReclaimed) throw accountNotLinked(provider.name);
    this.#insert(change, provider, user.subject, claim.account.id);
    return address.signIn(change, claim, provider.id);
  }

  async link(actor: Caller, provider: Provider, subject: string): Promise<void> {
    const { id: userId, email, emailVerifiedAt } = await this.#accounts.require(actor.userId);
    const change = changeBy(this.container, actor);
    this.#insert(change, provider, subject, userId);
    this.#waysIn.add(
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

  async unlink(session: LiveSession, provider: Provider): Promise<void> {
    const isTheirs = isUsers(provider, session.userId);
    const change = changeBy(this.container, session)
      .require(hasRow(oauthLinks, isTheirs), () => missing(m.noSuchConnection()))
      .add(this.db.delete(oauthLinks).where(isTheirs));
    this.#waysIn.requireOneLeft(change, session.userId);
    this.#waysIn.announce(
      change,
      session,
      "provider.disconnected",
      () => m.disconnectedNotice({ name: provider.name }),
      provider.name,
    );
    await change.commit();
  }

  #insert(change: Change, provider: Provider, subject: string, userId: string): void {
    // Or it would catch the first login of whoever has that email.
    if (subject.startsWith(BY_ADDRESS)) throw invalidFlow();
    change
      .require(
        not(hasRow(oauthLinks, or(isSubject(provider, subject), isUsers(provider, userId)))),
        () => alreadyLinked(provider.name),
      )
      .add(
        this.db
          .insert(oauthLinks)
          .values({ issuer: provider.issuer, subject, userId, createdAt: this.container.now() }),
      );
  }
}
