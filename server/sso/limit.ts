// Which sessions and keys reach only the provider's organisation.
import { and, eq, isNotNull, ne, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { identities, sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import { hasSiteAdminRights } from "../auth/site-admins.ts";
import { memberships } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { unprovenAccounts } from "./schema.ts";

/** The `OrgLimit` of a credential, as JSON, for a row of `identities`. */
export function findLimit(id: SQLWrapper, runtime: Runtime): SQL {
  const ofAccount = lookUp(unprovenAccounts.orgId, eq(unprovenAccounts.userId, identities.id));
  const ofSession = sql`(select own.limited_to_org_id from ${sessions} as own where own.id = ${id})`;
  const isElsewhere = and(eq(memberships.userId, identities.id), ne(memberships.orgId, sql`one`));
  const isSiteAdmin = hasSiteAdminRights(runtime, identities.id);
  return sql`(select json_object('orgId', one, 'hasMore', json(iif(${hasRow(memberships, isElsewhere)} or ${isSiteAdmin}, 'true', 'false')))
    from (select coalesce(${ofAccount}, ${ofSession}) as one) where one is not null)`;
}

/** Ends the matching sessions for which nothing but a provider vouches. */
export function endLimitedSessions(container: Container, change: Change, where?: SQL): void {
  container.get(SessionService).end(change, and(where, isNotNull(sessions.limitedToOrgId)));
}
