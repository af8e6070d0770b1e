// The second half of a login.
import { and, eq, gt } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import type { SignIn } from "../auth/login/result.ts";
import { identities } from "../auth/schema.ts";
import type { HalfLogin } from "../auth/second-factor.ts";
import { SignInService } from "../auth/sign-in.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { spendTwoFactorCode } from "./codes.ts";
import { invalidChallenge, secondFactorRequired } from "./errors.ts";
import { challenges } from "./schema.ts";

const CHALLENGE_SECONDS = 5 * 60;

export function issueChallenge(
  container: Container,
  change: Change,
  { rememberMe, ...login }: HalfLogin,
): Error {
  const token = randomToken();
  const expiresAt = container.inSeconds(CHALLENGE_SECONDS);
  change.add(
    container.db.insert(challenges).values({
      ...login,
      isBrief: !rememberMe,
      tokenHash: sha256(token),
      expiresAt,
    }),
  );
  return secondFactorRequired(token);
}

export async function answerChallenge(
  container: Container,
  token: string,
  code: string,
  isKnownBrowser?: (userId: string) => boolean,
): Promise<SignIn> {
  const isLive = and(
    eq(challenges.tokenHash, sha256(token)),
    gt(challenges.expiresAt, container.now()),
  );
  const [challenge] = await container.db.select().from(challenges).where(isLive);
  const account =
    challenge && (await container.get(Accounts).find(eq(identities.id, challenge.userId)));
  // A reset since the first factor has changed the stamp.
  if (!account || account.securityStamp !== challenge.securityStamp) throw invalidChallenge();

  const change = new Change(container)
    .require(hasRow(challenges, isLive), invalidChallenge)
    .add(container.db.delete(challenges).where(isLive));
  const counter = isKnownBrowser?.(account.id) ? "known browser" : undefined;
  await spendTwoFactorCode(container, change, account.id, code, { counter });
  return container.get(SignInService).signIn(change, account, {
    method: challenge.method,
    hasBothFactors: true,
    ...(challenge.isBrief && { rememberMe: false }),
  });
}
