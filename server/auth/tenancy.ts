// For an organisation that makes its members log in its own way, such as through its identity provider.
import { sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface OrgLoginRule {
  /**
   * For a row of `identities`, a JSON object. It has a key for each organisation whose rule covers the user,
   * and the value is the time until which this credential meets the rule.
   */
  validUntil(credential: { id: SQLWrapper; isImpersonation: SQL }): SQL;
  /** The condition that the rule of `orgId` would leave out a row of `identities`. */
  isGuest(orgId: string): SQL;
  refusal(orgId: string): Error;
  /** For a row of `identities`, the `OrgLimit` of this credential as JSON, or null. */
  findLimit(id: SQLWrapper, runtime: Runtime): SQL;
  /** Limits every credential of the user, whichever login method made it. */
  limitAccount(userId: string, orgId: string, container: Container): Promise<void>;
  /** Adds to the Change in which a recovery has just replaced the password. */
  onHandOver(change: Change, userId: string, container: Container): void;
  /** The error for a call that goes past a limit. */
  proofRequired(): Error;
  /** Adds to the Change that has just inserted a session or a key. */
  onNewCredential(change: Change, credential: NewCredential, container: Container): void;
}

/** See org-limit.ts. */
export interface OrgLimit {
  orgId: string;
  /** False for someone who has only that organisation, and so is never asked for more proof. */
  hasMore: boolean;
}

export interface NewCredential {
  /** What a call with it has as `sessionId`. */
  id: string;
  userId: string;
  /** For a login, its method. */
  method?: string;
  /** The session that it replaces or, for a key, that made it. */
  from?: string;
  /** For a key, the one organisation that it works in. */
  orgId?: string;
}

export const orgLoginRules = new ExtensionPoint<OrgLoginRule>({ onlyOne: "orgLoginRules" });

export function noteCredential(container: Container, change: Change, made: NewCredential): void {
  container.runtime.all(orgLoginRules)[0]?.onNewCredential(change, made, container);
}

/** Two columns of a `LiveSession`. Without a rule there are none, since each column costs time. */
export function orgLoginColumns(
  runtime: Runtime,
  id: SQLWrapper,
  isImpersonation: SQL = sql`false`,
): { orgLogins?: SQL<Record<string, number>>; orgLimit?: SQL<OrgLimit | null> } {
  const [rule] = runtime.all(orgLoginRules);
  if (!rule) return {};
  return {
    orgLogins: sql`${rule.validUntil({ id, isImpersonation })}`.mapWith(JSON.parse),
    orgLimit: sql`${rule.findLimit(id, runtime)}`.mapWith(JSON.parse),
  };
}

/** The organisations whose rule a credential does not meet now. */
export function listUnmet(container: Container, orgLogins: Record<string, number> = {}): string[] {
  return Object.keys(orgLogins).filter((orgId) => orgLogins[orgId]! <= container.now().getTime());
}
