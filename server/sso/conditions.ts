// The SQL conditions that say whom a provider speaks for.
import { and, eq, isNotNull, not, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { earlierEmails } from "../account/schema.ts";
import { stampOf } from "../auth/accounts.ts";
import { identities } from "../auth/schema.ts";
import { hasSiteAdminRights } from "../auth/site-admins.ts";
import { isBeingDeleted } from "../orgs/guards.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { connections, domains, employees, links } from "./schema.ts";

const domainOf = (email: string | SQLWrapper) => sql`substr(${email}, instr(${email}, '@') + 1)`;

/** Picks the verified domain of `email`, which one organisation at most has. */
export function isDomainOf(email: string | SQLWrapper): SQL | undefined {
  return and(
    eq(domains.domain, domainOf(email)),
    isNotNull(domains.firstVerifiedAt),
    eq(domains.isVerified, true),
  );
}

/** A deleted organisation keeps its domains until it is erased, but logs nobody in. */
export const isInUse = not(isBeingDeleted(domains.orgId));

export function holdsDomainOf(orgId: string | SQLWrapper, email: string | SQLWrapper): SQL {
  return hasRow(domains, and(eq(domains.orgId, orgId), isDomainOf(email), isInUse));
}

export function isSiteAdmin({ runtime }: Container, userId: string | SQLWrapper): SQL {
  return hasSiteAdminRights(runtime, sql`${userId}`);
}

/** The plus makes SQLite go by the user, who has few links, and not by the organisation. */
export const isLinkOf = (userId: string | SQLWrapper, orgId: string) =>
  and(eq(links.userId, userId), sql`+${links.orgId} = ${orgId}`);

export const hasUsersStamp = eq(links.securityStamp, stampOf(links.userId));

export const isLinkTo = (connectionId: string, subject: string) =>
  and(eq(links.connectionId, connectionId), eq(links.subject, subject), hasUsersStamp);

/** Picks the links whose connection is still the organisation's, and that have missed no recovery. */
export const isCurrentLink = and(
  hasRow(connections, eq(connections.id, links.connectionId)),
  hasUsersStamp,
);

/** Picks the link that may begin a session for this user. */
export function opensAccount(container: Container, userId: string): SQL | undefined {
  const email = lookUp(identities.email, eq(identities.id, links.userId));
  return and(
    eq(links.userId, userId),
    hasRow(connections, and(eq(connections.id, links.connectionId), not(connections.isSuspended))),
    hasUsersStamp,
    holdsDomainOf(links.orgId, email),
    not(isSiteAdmin(container, userId)),
  );
}

/** The organisations in which a row of `identities` is no guest. Moving to another email does not make one. */
export const employers = sql`
  select ${domains.orgId} from ${domains}
    where ${domains.domain} = ${domainOf(identities.email)} and ${domains.firstVerifiedAt} is not null
  union all select ${domains.orgId} from ${earlierEmails} cross join ${domains}
    where ${earlierEmails.userId} = ${identities.id} and ${domains.domain} = ${domainOf(earlierEmails.email)}
      and ${domains.firstVerifiedAt} <= ${earlierEmails.leftAt}
  union all select ${employees.orgId} from ${employees} where ${employees.userId} = ${identities.id}`;
