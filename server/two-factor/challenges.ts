import { and, eq, gt } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import { identities } from "../auth/schema.ts";
import { type SignIn, SignInService } from "../auth/sign-in.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { Codes } from "./codes.ts";
import { invalidChallenge, secondFactorRequired } from "./errors.ts";
import { challenges } from "./schema.ts";

const CHALLENGE_SECONDS = 5 * 60;

/** The second half of a login. */
export class Challenges extends Service {
  readonly #signIns = this.container.get(SignInService);

  issue(change: Change, attempt: { userId: string; securityStamp: string; method: string }): Error {
    const token = randomToken();
    const expiresAt = this.container.inSeconds(CHALLENGE_SECONDS);
    change.add(
      this.db.insert(challenges).values({
        ...attempt,
        isBrief: this.#signIns.isBrief || !this.#signIns.rememberMe,
        tokenHash: sha256(token),
        expiresAt,
      }),
    );
    return secondFactorRequired(token);
  }

  async verify(
    token: string,
    code: string,
    isKnownBrowser?: (userId: string) => boolean,
  ): Promise<SignIn> {
    const isLive = and(
      eq(challenges.tokenHash, sha256(token)),
      gt(challenges.expiresAt, this.container.now()),
    );
    const [challenge] = await this.db.select().from(challenges).where(isLive);
    const account =
      challenge && (await this.container.get(Accounts).find(eq(identities.id, challenge.userId)));
    // A reset since the first factor has changed the stamp.
    if (!account || account.securityStamp !== challenge.securityStamp) throw invalidChallenge();

    const change = new Change(this.container)
      .require(hasRow(challenges, isLive), invalidChallenge)
      .add(this.db.delete(challenges).where(isLive));
    const counter = isKnownBrowser?.(account.id) ? "known browser" : undefined;
    await this.container.get(Codes).spend(change, account.id, code, { counter });
    this.#signIns.rememberMe &&= !challenge.isBrief;
    return this.#signIns.signIn(change, account, {
      method: challenge.method,
      hasBothFactors: true,
    });
  }
}
