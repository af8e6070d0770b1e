// The emailed link by which someone who came through a provider opens the rest of their account.
import { m } from "#messages/sso/en.ts";
import { formatDuration } from "#messages/words.ts";
import { changeBy } from "../auth/actor.ts";
import { AuthService } from "../auth/auth-service.ts";
import { invalidLink } from "../auth/errors.ts";
import { leadingTo } from "../auth/links/emails.ts";
import { findLink, issueLink, spendLink } from "../auth/links/tokens.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import type { Container } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { Throttle } from "../platform/throttle.ts";
import { PROOF_PAGE } from "./errors.ts";
import { reviewAccount } from "./unproven.ts";

export const PROOF = "sso-proof";
const LINK_MINUTES = 30;

export async function sendProofLink(
  container: Container,
  session: CheckedCaller,
  redirect?: string,
): Promise<void> {
  const to = { userId: session.userId, email: session.email };
  const change = changeBy(container, session);
  const throttle = container.get(Throttle);
  // Not by IP address, which a whole office may share.
  throttle.take(change, [throttle.limit("mailPerAddress", PROOF, to.email)]);
  const token = issueLink(container, change, PROOF, to, LINK_MINUTES * 60);
  container.get(Mailer).send(change, to, () => ({
    subject: m.proofTitle(),
    paragraphs: [m.proofMailBody()],
    action: { label: m.proofButton(), path: leadingTo(redirect, `${PROOF_PAGE}/${token}`) },
    footnote: m.proofMailFootnote({ duration: formatDuration(LINK_MINUTES, "minute") }),
  }));
  await change.commit();
}

/** It frees the session that brings the link, never the one that asked for it, which may be the provider's. */
export async function prove(
  container: Container,
  session: CheckedCaller,
  { token, keep }: { token: string; keep: string[] },
): Promise<void> {
  const change = changeBy(container, session);
  spendLink(container, change, PROOF, token);
  const [link] = await Promise.all([
    findLink(container, PROOF, token),
    reviewAccount(container, change, session, keep),
  ]);
  if (link?.userId !== session.userId || link.email !== session.email) throw invalidLink();
  await container.get(AuthService).confirmIdentity(change, session, {});
}
