import { and, eq, sql } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { credentials } from "../auth/credentials.ts";
import { deletionChecks, erasers, exporters } from "../auth/user-data.ts";
import { membershipRules } from "../orgs/membership-rules.ts";
import type { Change } from "../platform/change.ts";
import type { Config } from "../platform/config.ts";
import type { Container } from "../platform/container.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepSteps } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { matchMember, scimDirectory } from "./accounts.ts";
import { scimEndpoint } from "./endpoint.ts";
import { noteRole, syncGroupJob, syncRolesJob } from "./roles.ts";
import { scimRouter } from "./router.ts";
import { tokens, users } from "./schema.ts";
import {
  announceEndedTokens,
  endScimTokens,
  isLiveToken,
  isUnendedToken,
  TOKEN_CREATED,
} from "./tokens.ts";

function endTokens(
  change: Change,
  { orgId, userId }: { orgId: string; userId: string },
  container: Container,
): void {
  change.add(endScimTokens(container, userId, sql`+${tokens.orgId} = ${orgId}`));
}

export const followMembers = membershipRules.add({
  beforeJoin(change, { orgId, userId }, container) {
    matchMember(container, change, orgId, userId);
    noteRole(container, change, orgId, userId);
  },
  beforeRemove: endTokens,
  beforeRoleChange(change, member, container) {
    noteRole(container, change, member.orgId, member.userId);
    if (member.role !== "OWNER") endTokens(change, member, container);
  },
});

function extensionsFor(config: Config): Extension[] {
  if (!config.scim.enabled) return [];
  return [
    openEndpoints.add(scimEndpoint),
    scimDirectory,
    followMembers,
    jobHandlers.add(syncRolesJob),
    jobHandlers.add(syncGroupJob),
    sweepSteps.add(announceEndedTokens),

    credentials.add({
      action: TOKEN_CREATED,
      kind: "tokens",
      async list(userId, matches, { db }) {
        const isTheirs = and(eq(tokens.makerId, userId), isLiveToken, matches(tokens.id));
        const rows = await db.select().from(tokens).where(isTheirs);
        return rows.map((it) => ({ ref: it.id, label: m.tokenNamed(it), createdAt: it.createdAt }));
      },
      remove: (userId, matches, container) => [
        endScimTokens(container, userId, matches(tokens.id)),
      ],
      ofMembership: {
        count: ({ orgId, userId }, { db }) =>
          db.$count(
            tokens,
            and(eq(tokens.makerId, userId), sql`+${tokens.orgId} = ${orgId}`, isUnendedToken),
          ),
        describe: m.tokensOfMembership,
        needsOwner: true,
      },
      restamp: (userId, from, securityStamp, { db }) =>
        db
          .update(tokens)
          .set({ securityStamp })
          .where(and(eq(tokens.makerId, userId), eq(tokens.securityStamp, from))),
    }),
    ...[deletionChecks, erasers].map((point) =>
      point.add((change, { id }, container) => void change.add(endScimTokens(container, id))),
    ),
    exporters.add([
      "directoryEntries",
      ({ id }, { db }) =>
        db
          .select({ orgId: users.orgId, attributes: users.attributes })
          .from(users)
          .where(eq(users.userId, id)),
    ]),
  ];
}

export const scimFeature = defineFeature((config) => ({
  routers: whenEnabled(config.scim, { scim: scimRouter }),
  extensions: extensionsFor(config),
}));
