// Required steps: what a user must do, such as accepting terms, before they can use the app.
import { sql, type SQL } from "drizzle-orm";
import { read, type Text } from "#messages/words.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { AppError } from "../platform/errors.ts";
import { type Extension, ExtensionPoint } from "../platform/extensions.ts";
import { emailNotVerified, pendingDeletion } from "./errors.ts";

/** Conditions on the session, JWT or API key with which a user is calling. */
export interface CredentialFacts {
  hasShownSecondFactor: SQL;
  isImpersonation: SQL;
}

/** Something that a user must do on `page` before anything else. */
export interface RequiredStep {
  /** The condition on a row of `identities`. It joins the session's query. */
  applies: (runtime: Runtime, credential: CredentialFacts) => SQL;
  page: string;
  refusal: () => Error;
}

/** They run in the order in which server/app.ts lists them. */
export const requiredSteps = new ExtensionPoint<RequiredStep>();

/**
 * A step of the app's own. `isPending` is a condition on a row of `identities`.
 * @public
 */
export function requiredStep({
  isPending,
  page,
  message,
}: {
  isPending: SQL;
  page: string;
  message: Text;
}): Extension {
  // Any other form never equals the path of a request, so the page would redirect to itself.
  if (!/^(\/[^/?#:\s]+)+$/.test(page))
    throw new Error(`A required step's page must be a plain path such as /welcome, not "${page}".`);
  const refusal = () => new AppError("STEP_REQUIRED", "FORBIDDEN", read(message));
  return requiredSteps.add({ applies: () => isPending, page, refusal });
}

/** The column that gives the position of the first required step that applies, or null. */
export function stepColumn(runtime: Runtime, credential: CredentialFacts): SQL<number | null> {
  const cases = runtime
    .all(requiredSteps)
    .map((step, at) => sql`when ${step.applies(runtime, credential)} then ${sql.raw(String(at))}`);
  return cases.length > 0 ? sql`case ${sql.join(cases, sql` `)} end` : sql`null`;
}

/** The pages of the two steps that are built in, by the reason of their error. */
export const STEP_PAGES = {
  ACCOUNT_PENDING_DELETION: "/auth/restore",
  EMAIL_NOT_VERIFIED: "/auth/verify-email",
};

/** What the user must do first, if anything. Guards and private pages both ask this. */
export function findNextStep(
  { config, runtime }: Container,
  session: { deleteAt: Date | null; emailVerifiedAt: Date | null; stepIndex?: number | null },
): Omit<RequiredStep, "applies"> | undefined {
  if (session.deleteAt)
    return { page: STEP_PAGES.ACCOUNT_PENDING_DELETION, refusal: pendingDeletion };
  if (config.auth.requireVerifiedEmail && !session.emailVerifiedAt)
    return { page: STEP_PAGES.EMAIL_NOT_VERIFIED, refusal: emailNotVerified };
  return runtime.all(requiredSteps)[session.stepIndex ?? -1];
}
