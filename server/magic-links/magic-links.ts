import { eq, not } from "drizzle-orm";
import { m } from "#messages/magic-links/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidLink } from "../auth/errors.ts";
import { findLink, isFreshLink, issueLink, mailLimits, spendLink } from "../auth/links/tokens.ts";
import {
  type Claimant,
  type ClaimedSignIn,
  claimEmail,
  signInWithClaim,
} from "../auth/login/by-proven-email.ts";
import { emailTokens, identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { rateLimited } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { magicLinkEmail } from "./emails.ts";

const PURPOSE = "magic-link";
const LINK_MINUTES = 10;

/** Every email gets a link: for one with no account, it makes one. */
export async function requestMagicLink(
  container: Container,
  email: string,
  redirect?: string,
  inviteCode?: string,
): Promise<void> {
  const userId = (await container.get(Accounts).find(eq(identities.email, email)))?.id;
  const change = new Change(container);
  const hasFresh = hasRow(
    emailTokens,
    isFreshLink(container, PURPOSE, { userId, email }, LINK_MINUTES * 60),
  );
  container
    .get(Throttle)
    .take(change, mailLimits(container, PURPOSE, email, not(hasFresh)), (wait) =>
      rateLimited(wait, m.useNewestLink()),
    );
  const token = issueLink(container, change, PURPOSE, { userId, email }, LINK_MINUTES * 60);
  container
    .get(Mailer)
    .send(change, { userId, email }, () =>
      magicLinkEmail(token, LINK_MINUTES, redirect, inviteCode),
    );
  container.get(AuditLog).record(change, userId ?? null, "magic-link.requested");
  await change.commit();
}

/** Undefined for a link that would not work. */
export async function describeMagicLink(container: Container, token: string) {
  const link = await findLink(container, PURPOSE, token);
  if (!link) return undefined;
  const account = await container.get(Accounts).find(eq(identities.email, link.email));
  return account && account.id !== link.userId ? undefined : { email: link.email, isNew: !account };
}

export async function verifyMagicLink(
  container: Container,
  token: string,
  answers: Omit<Claimant, "email">,
): Promise<ClaimedSignIn> {
  const link = await findLink(container, PURPOSE, token);
  if (!link) throw invalidLink();
  const change = new Change(container);
  spendLink(container, change, PURPOSE, token);
  const claim = await claimEmail(container, change, { ...answers, email: link.email });
  // A link from before the account was made is not among those that a reset or a ban ends.
  if (!claim.isNew && link.userId !== claim.account.id) throw invalidLink();
  return signInWithClaim(container, change, claim, PURPOSE);
}
