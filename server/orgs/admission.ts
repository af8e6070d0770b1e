// Who is a member, and as what: one function of the stored facts, for every way in.
import { type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { isTrueInD1, lookUp } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { readForCommit } from "./checked-reads.ts";
import { isMembership } from "./guards.ts";
import { ALL_ROLES } from "./permissions.ts";
import { memberships, type Role } from "./schema.ts";

/** @public */
export interface Who {
  orgId: string;
  userId: string | SQLWrapper;
  /** The account's email, or an invited one. It finds an entry that is matched to no account yet. */
  email?: string | SQL;
  /** The one that their provider gave, at a login. */
  providerEmail?: string;
}

/** The same, where the query itself may find the organisation. */
export type Sought = Omit<Who, "orgId"> & { orgId: string | SQLWrapper };

/** What a directory says of someone. SQL gives each boolean as 1 or 0. */
interface Listing {
  isInCharge?: boolean;
  /** Null if it does not list them. */
  isActive?: boolean | null;
  groupRoles?: (string | null)[];
  /** Set while their groups decide their role: the one that they have if no group gives any. */
  baseRole?: Role | null;
}

/** @public */
export interface Facts {
  /** Null if they are no member. */
  role: Role | null;
  listing: Listing;
  /** The role in their invitation. */
  offered?: Role | null;
  /** The role of those who join by logging in. Only a login has it. */
  joinRole?: Role;
  /** Whether they left or were removed, and whether the directory alone did that. */
  removal?: "byHand" | "byDirectory" | null;
}

/** A list of an organisation's people that its identity provider keeps. */
interface Directory {
  isInCharge(orgId: string): SQL;
  /** A `Listing`, as JSON. */
  listingOf(who: Sought): SQL;
  /** The id of the account that is matched to the active entry with this email. */
  accountOf(orgId: string, email: string): SQL;
  /** Gives a member who is logging in the role that they should have, after `change`. */
  repairRole(change: Change, who: Who, container: Container): Promise<void>;
  noteLogin(
    change: Change,
    who: Who & { userId: string; providerEmail: string },
    container: Container,
  ): void;
}

/** @public */
export const directories = new ExtensionPoint<Directory>({ onlyOne: "directories" });

/** @public */
export const MAPPABLE_ROLES = ALL_ROLES.filter((it) => it !== "OWNER");

/** @public */
export function decideMembership({ role, listing, offered, joinRole, removal }: Facts): {
  role?: Role;
  refusal?: "deactivated" | "unlisted" | "removed";
} {
  const { isInCharge, isActive, groupRoles, baseRole } = listing;
  const isDeactivated = !(isActive ?? true);
  if (isDeactivated && isInCharge) return { refusal: "deactivated" };
  if (isDeactivated && !(role ?? offered)) return { refusal: "removed" };
  if ((role ?? offered) === "OWNER") return { role: "OWNER" };

  const groupRole = MAPPABLE_ROLES.find((it) => groupRoles?.includes(it));
  if (role) return { role: baseRole ? (groupRole ?? baseRole) : role };
  if (!offered && isInCharge && !isActive) return { refusal: "unlisted" };
  if (!offered && (removal === "byHand" || (removal && !isActive))) return { refusal: "removed" };
  return { role: (isInCharge && groupRole) || offered || joinRole };
}

/**
 * `Facts`, as JSON. `more` has those that only one way in knows.
 * @public
 */
export function factsOf(
  { runtime }: Container,
  who: Who,
  more: { [Name in keyof Facts]?: SQL } = {},
): SQL {
  const role = lookUp(memberships.role, isMembership(who.orgId, who.userId));
  const listing = sql`json(${runtime.all(directories)[0]?.listingOf(who) ?? "{}"})`;
  const pairs = Object.entries({ role, listing, ...more }).map(([name, it]) => sql`${name}, ${it}`);
  return sql`json_object(${sql.join(pairs, sql`, `)})`;
}

/** `change` commits only if the directory still says the same. */
export async function readListing(
  container: Container,
  change: Change,
  who: Sought,
): Promise<Listing> {
  const [directory] = container.runtime.all(directories);
  return directory ? readForCommit<Listing>(container, change, directory.listingOf(who)) : {};
}

/** The role that someone gets when a person offers them one. It throws if they may have none. */
export function decideOffer(listing: Listing, offered: Role): Role {
  const { role } = decideMembership({ role: null, listing, offered });
  if (!role) throw forbidden(m.isDeactivated());
  return role;
}

/** For a page that must say so. It is empty for an organisation that has no directory. */
export async function noteDirectory(
  { db, runtime }: Container,
  orgId: string,
): Promise<{ hasDirectory?: true }> {
  const [directory] = runtime.all(directories);
  const isInCharge = directory && (await isTrueInD1(db, directory.isInCharge(orgId)));
  return isInCharge ? { hasDirectory: true } : {};
}
