// Tells the core about organisations, so that a guard needs no query of its own.
import { and, eq, sql } from "drizzle-orm";
import type { Tenancy } from "../auth/tenancy.ts";
import type { Runtime } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { isBeingDeleted, isMembership } from "./guards.ts";
import { orgLoginRules } from "./login-rules.ts";
import { lastOrgs, memberships } from "./schema.ts";
import { callerOrganizations } from "./session-data.ts";
import { listErasedWith } from "./user-data.ts";

export function describeTenancy(runtime: Runtime): Tenancy {
  const { config } = runtime.app;
  const isOn = config.organizations.enabled;
  return {
    memberships: (orgId) => callerOrganizations(config, orgId),
    memberSince: (userId, orgId) =>
      isOn ? lookUp(memberships.createdAt, isMembership(orgId, userId)) : sql`null`,
    isBeingDeleted,
    lastUsed(userId) {
      const isStillMember = hasRow(memberships, isMembership(lastOrgs.orgId, userId));
      const orgId = lookUp(lastOrgs.orgId, and(eq(lastOrgs.userId, userId), isStillMember));
      return isOn ? orgId : sql`null`;
    },
    listErasedWith,
    loginRule: runtime.all(orgLoginRules)[0],
  };
}
