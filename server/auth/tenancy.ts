// What the core needs to know of organisations, as SQL that joins its own statements.
import { sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface Membership {
  /** The organisation's. */
  id: string;
  name: string;
  role: string;
  requiresTwoFactor?: true;
}

export interface Tenancy {
  /** The memberships of a row of `identities`. With `orgId`, only that one, unless its value is null. */
  memberships(orgId?: SQL): SQL<Membership[]>;
  /** When a user joined an organisation, or null if they are not in it. */
  memberSince(userId: string | SQLWrapper, orgId: string | SQLWrapper): SQL;
  isBeingDeleted(orgId: SQLWrapper): SQL;
  /** The id of the organisation in which a new session starts, or null. */
  lastUsed(userId: string): SQL;
  /** What would be erased with the user, though it is not theirs by a column. */
  listErasedWith?(
    userId: string,
    container: Container,
  ): Promise<{ action: string; label: string }[]>;
  loginRule?: LoginRule;
}

/** For an organisation that makes its members log in its own way, such as through its identity provider. */
export interface LoginRule {
  /**
   * For a row of `identities`, a JSON object. It has a key for each organisation whose rule covers the user,
   * and the value is the time until which this credential meets the rule.
   */
  validUntil(credential: { id: SQLWrapper; isImpersonation: SQL }): SQL;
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

/** See sessions/org-limit.ts. */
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

export const tenancy = new ExtensionPoint<(runtime: Runtime) => Tenancy>({ onlyOne: "tenancy" });

const NO_ORGANIZATIONS: Tenancy = {
  memberships: () => sql`null`,
  memberSince: () => sql`null`,
  isBeingDeleted: () => sql`false`,
  lastUsed: () => sql`null`,
};

const build = (runtime: Runtime) => runtime.all(tenancy)[0]?.(runtime) ?? NO_ORGANIZATIONS;

export const tenancyOf = (runtime: Runtime): Tenancy => runtime.once(build);

export function noteCredential(container: Container, change: Change, made: NewCredential): void {
  tenancyOf(container.runtime).loginRule?.onNewCredential(change, made, container);
}
