import { expect } from "vitest";
import { Accounts } from "#server/auth/accounts.ts";
import { DAY, HOUR, MINUTE, TestApp } from "../app.ts";
import { hasRouter } from "../features.ts";
import { query } from "../storage.ts";
import { Actor, attempt, pick } from "./actor.ts";
import { expectNoAccessChanged, expectOut, expectWayBack } from "./checks.ts";
import { Recoveries } from "./recoveries.ts";

/** An account, the owner of its email, and the others who can reach it. */
export class World {
  app = new TestApp();
  owner = new Actor(this, ["owner@example.com", "owner@example.org"]);
  stranger = new Actor(this, ["stranger@example.com", "stranger@example.org"]);
  /** Reads an inbox that the owner has left, in the games that start so. */
  reader = new Actor(this, ["work@example.com"]);
  /** An admin who impersonates the owner. */
  impersonator = new Actor(this, ["support@example.com"]);
  recoveries = new Recoveries(this);
  passwordsMade = 0;
  /** The account that the owner must end up in, once they have proved its email. */
  userId;
  /** The undo links that others' moves sent to the owner, oldest first. */
  alarms = [];
  /** By email, the newest undo link that stands for earlier ones. */
  freshLinks = {};
  /** Whether the owner has chosen a password through an emailed link. */
  hasRecovered = false;
  /** Copies of the owner's cookie, and what was made with them. */
  copies = [];
  /** Who turned on the second factor that the account has, or last had. */
  factorHolder;
  /** The times between which the owner made their moves. They recognise what was made then. */
  ownersTimes = [];
  /** Whether the account has been at an email of someone else's since the owner last undid. */
  wasMovedAway = false;
  /** Whether the old inbox has undone the move, which it may unless a second factor would survive. */
  wasTakenByOldInbox = false;
  /** For a feature's moves to keep notes in. */
  notes = {};
  /** The account that the stranger registered first, until the owner has taken it. */
  #squattedId;
  #admin;

  async start(kind, moves = {}) {
    const { owner, stranger, reader } = this;
    const isSquatted = kind.startsWith("squatter");
    const first = isSquatted ? stranger : owner;
    const hasMoved = kind.startsWith("moved") && hasRouter("admin");
    const email = (hasMoved ? reader : owner).inboxes[0];
    first.use(await this.app.signUp({ email, isVerified: !/squatter|unverified/.test(kind) }));
    first.learnPassword(first.password);
    if (isSquatted) this.#squattedId = first.client.id;
    if (kind.endsWith("verified elsewhere")) await moves["auth.verifyEmail, with no check"](owner);
    if (hasMoved) {
      this.userId = owner.client.id;
      if (kind === "moved with a second factor") await moves["twoFactor.confirm"]?.(owner);
      await moves["account.changeEmail, and confirm it"](owner, 0);
    }
    await this.#noteAccount();
    if (kind === "inbox") {
      await moves["account.changePassword"](owner);
      await this.leaks.password();
    }
    if (kind in this.leaks) await this.leaks[kind]();
  }

  /** How the stranger comes by something of the owner's. */
  leaks = {
    password: async () => this.stranger.learnPassword(this.owner.password),
    cookie: async () => {
      const { client } = this.owner;
      const { provedAt, showedFactorAt } = client;
      const copy = Object.assign(client.copy(), {
        provedAt: provedAt ?? 0,
        showedFactorAt,
        of: client,
      });
      this.stranger.use(copy);
      this.copies.push({ of: client, client: copy.copy() });
    },
    jwt: async () => {
      const pair = await attempt(this.owner.api.auth.issueTokens.mutate());
      if (pair) this.stranger.use(this.programOf(this.owner.client, pair.accessToken));
    },
    inbox: async () => {
      const email = await this.address();
      if (!this.owner.inboxes.includes(email)) return;
      for (const { text } of await this.mailTo([email])) {
        const token = /\/undo\/(\w+)/.exec(text)?.[1];
        // An email that the owner has left can take the account back: that is what undo costs.
        this.stranger.leftovers.push(async (app) => {
          if (token && email === (await this.address()))
            await app.client().api.account.undo.mutate({ token, newPassword: "Stranger1" });
        });
      }
    },
  };

  /** A program with a token or key that `client` has just made. */
  programOf(client, token) {
    const hadShownFactor = hasShownFactor(client);
    return Object.assign(this.app.bearer(token), { provedAt: 0, hadShownFactor });
  }

  wait(number) {
    this.app.advance(pick([11 * MINUTE, 11 * MINUTE, HOUR, DAY / 4], number));
    return this.app.sweep();
  }

  /** Runs one move, notes the alarms that it raised, and checks that the owner still has a way back. */
  async play(actor, move, number) {
    const before = (await this.mailTo(this.owner.inboxes)).length;
    const act = () => attempt(Promise.resolve(move(actor, number)));
    this.app.advance(1);
    const from = this.app.now;
    if (actor === this.impersonator) {
      if (await this.#impersonate()) await expectNoAccessChanged(this, act);
    } else {
      await actor.getIn();
      await act();
    }
    if (actor.isOwner) this.ownersTimes.push([from, this.app.now]);
    const mail = await this.mailTo(this.owner.inboxes);
    for (const { recipient, text } of mail.slice(0, mail.length - before).toReversed()) {
      const token = /\/undo\/(\w+)/.exec(text)?.[1];
      if (token && !actor.isOwner) this.alarms.push({ recipient, token });
    }
    await this.#noteAccount();
    if (!this.userId) return;
    const email = await this.address();
    this.wasMovedAway ||= !this.owner.inboxes.includes(email);
    this.wasTakenByOldInbox ||= this.reader.inboxes.includes(email);
    await expectWayBack(this);
  }

  showedFactor(client) {
    client.provedAt = client.showedFactorAt = this.app.now;
  }

  /** Call it after a move that must have given the cookie a new token. */
  async expectCopiesDead(actor) {
    for (const copy of this.copies.filter((it) => it.of === actor.client))
      expect(await copy.client.isSignedIn(), "a copied cookie").toBe(false);
  }

  async mailTo(addresses) {
    await this.app.settle();
    return query(
      "select recipient, text from mailbox where recipient in (select value from json_each(?)) order by rowid desc",
      JSON.stringify(addresses),
    );
  }

  /** The account's email now. */
  async address() {
    const [account] = await query("select email from identities where id = ?", this.userId ?? "");
    return account?.email ?? this.owner.inboxes[0];
  }

  /** Who can give the codes that the account asks for, if it asks for any. */
  async whoHasTheFactor() {
    const { hasSecondFactor } = await this.app.container().get(Accounts).require(this.userId);
    return hasSecondFactor ? this.factorHolder : undefined;
  }

  /** An admin who has just logged in. */
  async admin() {
    if (this.#admin) return this.app.logIn(this.#admin.email);
    this.#admin = await this.app.signUp({ email: "admin@example.com" });
    await query("insert into admins values (?)", this.#admin.id);
    return this.#admin;
  }

  undoAlarms() {
    return this.recoveries.undo();
  }

  async reset(actor, token) {
    await (
      await this.recoveries.openResetPage(actor, token)
    )();
  }

  /** The owner does what the mails and pages say, and must then be in. */
  async recover(habit = "both", meanwhile?) {
    await this.recoveries.run(habit, meanwhile);
    await this.#noteAccount();
    const signedIn = await this.recoveries.logIn();
    expect(signedIn?.user.id, "the owner's login").toBe(this.userId);
    await this.owner.api.account.cancelDeletion.mutate();
  }

  async expectStrangerOut() {
    await expectOut(this, this.stranger);
    if (this.recoveries.wasRestored) await expectOut(this, this.reader);
    for (const client of this.impersonator.clients.filter((it) => it.isImpersonation))
      expect(await client.isSignedIn(), "an impersonation").toBe(false);
  }

  async #impersonate() {
    if (!this.userId || !hasRouter("admin")) return false;
    const admin = await this.admin();
    const { session } = await admin.api.admin.impersonate.mutate({
      userId: this.userId,
      reason: "Ticket",
    });
    this.impersonator.use(Object.assign(this.app.bearer(session.token), { isImpersonation: true }));
    return true;
  }

  async #noteAccount() {
    const [account] = await query(
      `select id, (id, email) in (select * from unsettled_emails) as isUnsettled from identities
        where email_verified_at is not null and email in (?, ?) and id = coalesce(?, id)`,
      ...this.owner.inboxes,
      this.userId ?? null,
    );
    this.userId ??= account?.id;
    if (!account || account.id !== this.#squattedId) return;
    if (account.isUnsettled) {
      for (const { api } of this.owner.clients)
        expect((await attempt(api.auth.session.query()))?.user.id, "both").not.toBe(account.id);
      return;
    }
    this.#squattedId = undefined;
    // Reclaiming it must be enough, with no reset after it.
    for (const { api } of this.stranger.clients)
      expect((await attempt(api.auth.session.query()))?.user.id, "a squatter").not.toBe(account.id);
    for (const way of this.stranger.ways)
      expect((await attempt(way(this.app.client())))?.user.id, "a squatter").not.toBe(account.id);
  }
}

/** A copy of a cookie is the same session, so it has shown whatever the original has. */
export function hasShownFactor(client) {
  return (
    !!client && (client.hadShownFactor ?? (!!client.showedFactorAt || hasShownFactor(client.of)))
  );
}
