import type {
  AuthenticationResponseJSON,
  PublicKeyCredentialCreationOptionsJSON,
  PublicKeyCredentialRequestOptionsJSON,
  RegistrationResponseJSON,
} from "@simplewebauthn/server";
import { eq, not } from "drizzle-orm";
import { z } from "zod";
import { m } from "#messages/passkeys/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuthService } from "../auth/auth-service.ts";
import { WaysIn } from "../auth/login-methods.ts";
import { SessionService } from "../auth/session-service.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import { type NewToken, replaceAnyToken } from "../auth/sessions/new-token.ts";
import { type SignIn, SignInService } from "../auth/sign-in.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { PasskeyChallenges } from "./challenges.ts";
import { invalidPasskey } from "./errors.ts";
import { passkeys } from "./schema.ts";

// A mere hint, which the library passes on unchecked.
const transportsField = z.array(z.string().max(32)).max(8).catch([]);

const hasId = z.object({ id: z.string() });

const PASSKEYS: Quota = { max: "passkeys", of: m.quotaPasskeys };
const PASSKEY_SIZE: Quota = { max: "passkeyBytes", of: m.quotaBytes };

// Large, so only requests that use a passkey load it.
const loadWebAuthn = () => import("@simplewebauthn/server");

/** Making a passkey and logging in with one. Both need user verification, so it is two factors. */
export class Ceremonies extends Service {
  readonly #challenges = this.container.get(PasskeyChallenges);
  readonly #rpID = new URL(this.container.settings.APP_URL).hostname;

  async registrationOptions({
    userId,
    email,
    sessionId,
  }: LiveSession): Promise<PublicKeyCredentialCreationOptionsJSON> {
    return (await loadWebAuthn()).generateRegistrationOptions({
      rpName: this.config.app.name,
      rpID: this.#rpID,
      userName: email,
      // WebAuthn allows 64 bytes, and an imported id may be longer.
      userID: new TextEncoder().encode(userId.length > 64 ? sha256(userId) : userId),
      challenge: this.#challenges.issue(`add ${sessionId}`),
      excludeCredentials: await this.db
        .select({ id: passkeys.id, transports: passkeys.transports })
        .from(passkeys)
        .where(eq(passkeys.userId, userId)),
      authenticatorSelection: { residentKey: "required", userVerification: "required" },
    });
  }

  async add(
    session: LiveSession,
    response: RegistrationResponseJSON,
    name: string,
  ): Promise<{ id: string; name: string } & NewToken> {
    const change = changeBy(this.container, session);
    const { verifyRegistrationResponse } = await loadWebAuthn();
    const result = await verifyRegistrationResponse({
      response,
      ...this.#expectations(change, `add ${session.sessionId}`),
    }).catch(() => null);
    if (!result?.verified) throw invalidPasskey();
    const { id, counter, publicKey, transports } = result.registrationInfo.credential;
    const quotas = this.container.get(Quotas);
    quotas.requireSize(PASSKEY_SIZE, Buffer.byteLength(id, "base64url") + publicKey.length);
    quotas.requireRoom(change, PASSKEYS, passkeys, eq(passkeys.userId, session.userId));
    const row = {
      id,
      name,
      counter,
      transports: transportsField.parse(transports),
      userId: session.userId,
      publicKey: Buffer.from(publicKey).toString("base64url"),
    };
    change
      .require(not(hasRow(passkeys, eq(passkeys.id, id))), invalidPasskey)
      .add(this.db.insert(passkeys).values({ ...row, createdAt: this.container.now() }));
    this.container
      .get(WaysIn)
      .add(change, session, { action: "passkey.added", ref: id, sentence: m.addedNotice });
    const newToken = await this.#countAsShown(change, session);
    await change.commit();
    return { id, name, ...newToken };
  }

  /** Written out, so that merely showing the login page does not load the library. */
  loginOptions(): PublicKeyCredentialRequestOptionsJSON {
    const challenge = Buffer.from(this.#challenges.issue("login")).toString("base64url");
    return { rpId: this.#rpID, challenge, userVerification: "required" };
  }

  async login(response: AuthenticationResponseJSON): Promise<SignIn> {
    const change = new Change(this.container);
    const account = await this.container
      .get(Accounts)
      .require(await this.#verify(change, response));
    return this.container
      .get(SignInService)
      .signIn(change, account, { method: "passkey", hasBothFactors: true });
  }

  async reauthenticate(actor: Caller, response: AuthenticationResponseJSON): Promise<void> {
    const change = changeBy(this.container, actor);
    await this.prove(change, actor.userId, response);
    await this.container.get(AuthService).confirmIdentity(change, actor, { hasBothFactors: true });
  }

  /** Throws unless `response` is from one of this user's passkeys. */
  async prove(change: Change, userId: string, response: unknown): Promise<void> {
    const isUsable = this.config.passkeys.enabled && hasId.safeParse(response).success;
    const owner = isUsable && (await this.#verify(change, response as AuthenticationResponseJSON));
    if (owner !== userId) throw invalidPasskey();
  }

  /**
   * Making a passkey verifies the user, so it counts for this session as showing one does. A copy of
   * the token must not count too, so the token is replaced.
   */
  async #countAsShown(change: Change, session: LiveSession): Promise<NewToken> {
    if (session.hasShownSecondFactor) return {};
    // Beside a password it is no second factor yet, which is not worth ending a bearer token for.
    const isBearer = !session.takeNewToken;
    if (isBearer && (await this.container.get(Accounts).require(session.userId)).passwordHash)
      return {};
    this.container.get(SessionService).markRecent(change, session, true);
    return replaceAnyToken(this.container, change, session);
  }

  /** Gives the id of the passkey's user. */
  async #verify(change: Change, response: AuthenticationResponseJSON): Promise<string> {
    const isTheKey = eq(passkeys.id, response.id);
    const [passkey] = await this.db.select().from(passkeys).where(isTheKey);
    if (!passkey) throw invalidPasskey();
    change.require(hasRow(passkeys, isTheKey), invalidPasskey);
    const credential = { ...passkey, publicKey: Buffer.from(passkey.publicKey, "base64url") };
    const { verifyAuthenticationResponse } = await loadWebAuthn();
    const result = await verifyAuthenticationResponse({
      response,
      credential,
      ...this.#expectations(change, "login"),
    }).catch(() => null);
    if (!result?.verified) throw invalidPasskey();

    change.add(
      this.db
        .update(passkeys)
        .set({ counter: result.authenticationInfo.newCounter, lastUsedAt: this.container.now() })
        .where(isTheKey),
    );
    return passkey.userId;
  }

  #expectations(change: Change, purpose: string) {
    const { APP_URL } = this.container.settings;
    // A browser lets www. use the passkeys of its parent. That counts only where the app is served there.
    const www = APP_URL.replace("://", "://www.");
    const onWww = this.container.origin === www ? [www] : [];
    return {
      expectedChallenge: (challenge: string) => this.#challenges.spend(change, purpose, challenge),
      expectedOrigin: [APP_URL, ...onWww, ...this.config.passkeys.appOrigins],
      expectedRPID: this.#rpID,
      requireUserVerification: true,
    };
  }
}
