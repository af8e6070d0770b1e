// Making a passkey and logging in with one. Both need user verification, so it is two factors.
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
import { changeBy } from "../auth/actor.ts";
import { AuthService } from "../auth/auth-service.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import type { SignIn } from "../auth/login/result.ts";
import { SessionService } from "../auth/session-service.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import { type NewToken, replaceAnyToken } from "../auth/sessions/new-token.ts";
import { SignInService } from "../auth/sign-in.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { issuePasskeyChallenge, spendPasskeyChallenge } from "./challenges.ts";
import { invalidPasskey } from "./errors.ts";
import { passkeys } from "./schema.ts";

// A mere hint, which the library passes on unchecked.
const transportsField = z.array(z.string().max(32)).max(8).catch([]);

const hasId = z.object({ id: z.string() });

const PASSKEYS: Quota = { max: "passkeys", of: m.quotaPasskeys };
const PASSKEY_SIZE: Quota = { max: "passkeyBytes", of: m.quotaBytes };

// Large, so only requests that use a passkey load it.
const loadWebAuthn = () => import("@simplewebauthn/server");

export async function registrationOptions(
  container: Container,
  { userId, email, sessionId }: CheckedCaller,
): Promise<PublicKeyCredentialCreationOptionsJSON> {
  return (await loadWebAuthn()).generateRegistrationOptions({
    rpName: container.config.app.name,
    rpID: new URL(container.settings.APP_URL).hostname,
    userName: email,
    // WebAuthn allows 64 bytes, and an imported id may be longer.
    userID: new TextEncoder().encode(userId.length > 64 ? sha256(userId) : userId),
    challenge: issuePasskeyChallenge(container, `add ${sessionId}`),
    excludeCredentials: await container.db
      .select({ id: passkeys.id, transports: passkeys.transports })
      .from(passkeys)
      .where(eq(passkeys.userId, userId)),
    authenticatorSelection: { residentKey: "required", userVerification: "required" },
  });
}

export async function addPasskey(
  container: Container,
  session: CheckedCaller,
  response: RegistrationResponseJSON,
  name: string,
): Promise<{ id: string; name: string } & NewToken> {
  const change = changeBy(container, session);
  const { verifyRegistrationResponse } = await loadWebAuthn();
  const result = await verifyRegistrationResponse({
    response,
    ...expectations(container, change, `add ${session.sessionId}`),
  }).catch(() => null);
  if (!result?.verified) throw invalidPasskey();
  const { id, counter, publicKey, transports } = result.registrationInfo.credential;
  const quotas = container.get(Quotas);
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
    .add(container.db.insert(passkeys).values({ ...row, createdAt: container.now() }));
  container.get(LoginMethods).add(change, session, {
    action: "passkey.added",
    ref: id,
    sentence: m.addedNotice,
    detail: name,
  });
  const newToken = await countAsShown(container, change, session);
  await change.commit();
  return { id, name, ...newToken };
}

/** Written out, so that merely showing the login page does not load the library. */
export function loginOptions(container: Container): PublicKeyCredentialRequestOptionsJSON {
  const challenge = Buffer.from(issuePasskeyChallenge(container, "login")).toString("base64url");
  return {
    rpId: new URL(container.settings.APP_URL).hostname,
    challenge,
    userVerification: "required",
  };
}

export async function logInWithPasskey(
  container: Container,
  response: AuthenticationResponseJSON,
): Promise<SignIn> {
  const change = new Change(container);
  const account = await container
    .get(Accounts)
    .require(await verifyAssertion(container, change, response));
  return container
    .get(SignInService)
    .signIn(change, account, { method: "passkey", hasBothFactors: true });
}

export async function reauthenticateWithPasskey(
  container: Container,
  actor: Caller,
  response: AuthenticationResponseJSON,
): Promise<void> {
  const change = changeBy(container, actor);
  await provePasskey(container, change, actor.userId, response);
  await container.get(AuthService).confirmIdentity(change, actor, { hasBothFactors: true });
}

/** Throws unless `response` is from one of this user's passkeys. */
export async function provePasskey(
  container: Container,
  change: Change,
  userId: string,
  response: unknown,
): Promise<void> {
  const isUsable = container.config.passkeys.enabled && hasId.safeParse(response).success;
  const owner =
    isUsable && (await verifyAssertion(container, change, response as AuthenticationResponseJSON));
  if (owner !== userId) throw invalidPasskey();
}

/**
 * Making a passkey verifies the user, so it counts for this session as showing one does. A copy of
 * the token must not count too, so the token is replaced.
 */
async function countAsShown(
  container: Container,
  change: Change,
  session: CheckedCaller,
): Promise<NewToken> {
  if (session.hasShownSecondFactor) return {};
  // Beside a password it is no second factor yet, which is not worth ending a bearer token for.
  const isBearer = !session.takeNewToken;
  if (isBearer && (await container.get(Accounts).require(session.userId)).passwordHash) return {};
  container.get(SessionService).markRecent(change, session, true);
  return replaceAnyToken(container, change, session);
}

/** Gives the id of the passkey's user. */
async function verifyAssertion(
  container: Container,
  change: Change,
  response: AuthenticationResponseJSON,
): Promise<string> {
  const isTheKey = eq(passkeys.id, response.id);
  const [passkey] = await container.db.select().from(passkeys).where(isTheKey);
  if (!passkey) throw invalidPasskey();
  change.require(hasRow(passkeys, isTheKey), invalidPasskey);
  const credential = { ...passkey, publicKey: Buffer.from(passkey.publicKey, "base64url") };
  const { verifyAuthenticationResponse } = await loadWebAuthn();
  const result = await verifyAuthenticationResponse({
    response,
    credential,
    ...expectations(container, change, "login"),
  }).catch(() => null);
  if (!result?.verified) throw invalidPasskey();

  change.add(
    container.db
      .update(passkeys)
      .set({ counter: result.authenticationInfo.newCounter, lastUsedAt: container.now() })
      .where(isTheKey),
  );
  return passkey.userId;
}

function expectations(container: Container, change: Change, purpose: string) {
  const { APP_URL } = container.settings;
  // A browser lets www. use the passkeys of its parent. That counts only where the app is served there.
  const www = APP_URL.replace("://", "://www.");
  const onWww = container.origin === www ? [www] : [];
  return {
    expectedChallenge: (challenge: string) =>
      spendPasskeyChallenge(container, change, purpose, challenge),
    expectedOrigin: [APP_URL, ...onWww, ...container.config.passkeys.appOrigins],
    expectedRPID: new URL(container.settings.APP_URL).hostname,
    requireUserVerification: true,
  };
}
