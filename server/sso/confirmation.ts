// The email by which the owner of an account agrees that a provider may open it.
import { eq, not } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { formatDuration } from "#messages/words.ts";
import { Accounts } from "../auth/accounts.ts";
import { issueLink } from "../auth/links/tokens.ts";
import { identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { Mailer } from "../platform/email/email.ts";
import { AppError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { ATTEMPT_SECONDS, Attempts } from "./attempts.ts";
import { isSiteAdmin } from "./conditions.ts";
import type { Entrant } from "./entry.ts";
import { closedToAdmins } from "./errors.ts";

export const CONFIRMATION = "sso-link";

/** Mails the link, and puts the login on hold. False if none was sent, but another login method still works. */
export async function mailConfirmation(
  container: Container,
  { attempt, connection, person }: Entrant,
): Promise<boolean> {
  const { email } = person;
  const account = await container.get(Accounts).find(eq(identities.email, email));
  // The link would be saved before any code is asked for, so the inbox alone must not be enough.
  if (!account || account.hasSecondFactor) return false;
  const change = new Change(container).require(
    not(isSiteAdmin(container, account.id)),
    closedToAdmins,
  );
  const throttle = container.get(Throttle);
  // Not by IP address, which a whole office may share.
  throttle.take(change, [throttle.limit("mailPerAddress", CONFIRMATION, email)]);
  const to = { userId: account.id, email };
  const token = issueLink(container, change, CONFIRMATION, to, ATTEMPT_SECONDS);
  container.get(Mailer).send(change, to, () => ({
    subject: m.confirmSubject(),
    paragraphs: [m.confirmBody(), m.confirmAdvice()],
    action: { label: m.confirmButton(), path: `/auth/sso/${connection.orgId}/finish/${token}` },
    footnote: m.confirmFootnote({ duration: formatDuration(ATTEMPT_SECONDS / 60, "minute") }),
  }));
  try {
    await container.get(Attempts).hold(change, attempt, person, sha256(token)).commit();
    return true;
  } catch (error) {
    if (error instanceof AppError && error.reason === "RATE_LIMITED") return false;
    throw error;
  }
}
