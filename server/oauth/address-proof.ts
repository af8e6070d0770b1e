// Proves by our own message an email that a provider did not vouch for.
import { m } from "#messages/oauth/en.ts";
import { formatDuration } from "#messages/words.ts";
import { issueLink, mailLimits, spendLink } from "../auth/links/tokens.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { secretsMatch, sha256 } from "../platform/crypto.ts";
import { Mailer } from "../platform/email/email.ts";
import { Throttle } from "../platform/throttle.ts";
import { invalidFlow } from "./errors.ts";
import type { PendingSignUp } from "./flow.ts";
import type { Provider } from "./providers.ts";

const PURPOSE = "provider-address";
export const PROOF_SECONDS = 30 * 60;

/** Mails a link, and gives what the browser must keep to use it. */
export async function sendAddressProof(
  container: Container,
  { id, name }: Provider,
  email: string,
): Promise<Partial<PendingSignUp>> {
  const change = new Change(container);
  container.get(Throttle).take(change, mailLimits(container, PURPOSE, email));
  const token = issueLink(container, change, PURPOSE, { email }, PROOF_SECONDS);
  container.get(Mailer).send(change, { email }, () => ({
    subject: m.confirmAddress(),
    paragraphs: [m.proofBody({ provider: name })],
    action: { label: m.confirmAddressButton(), path: `/auth/oauth/${id}/finish/${token}` },
    footnote: m.proofFootnote({ duration: formatDuration(PROOF_SECONDS / 60, "minute") }),
  }));
  await change.commit();
  return {
    linkHash: sha256(token),
    expiresAt: container.inSeconds(PROOF_SECONDS).getTime(),
  };
}

/** The email of the sign-up that this browser has under way. With `token`, the one that its link proves. */
export function provenEmailOf(pending: PendingSignUp, token?: string): string | undefined {
  if (token === undefined) return pending.user.email;
  return secretsMatch(pending.linkHash ?? "", sha256(token))
    ? pending.user.claimedEmail
    : undefined;
}

/** A Change that uses up the link. In another browser it is worthless: its reader may not be who logged in at the provider. */
export function spendAddressProof(
  container: Container,
  pending: PendingSignUp,
  token: string,
): Change {
  if (!secretsMatch(pending.linkHash ?? "", sha256(token))) throw invalidFlow();
  const change = new Change(container);
  spendLink(container, change, PURPOSE, token);
  return change;
}
