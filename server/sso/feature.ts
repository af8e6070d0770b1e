import { and, eq } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { EmailChangedEvent } from "../account/events.ts";
import { credentials } from "../auth/credentials.ts";
import { erasers, exporters, notExported } from "../auth/user-data.ts";
import { isMembership } from "../orgs/guards.ts";
import { orgLoginRules } from "../orgs/login-rules.ts";
import { membershipRules } from "../orgs/membership-rules.ts";
import { memberships } from "../orgs/schema.ts";
import type { Config } from "../platform/config.ts";
import { hasRow } from "../platform/db.ts";
import { on } from "../platform/events.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { isLinkOf, opensAccount } from "./conditions.ts";
import { dropLinksJob } from "./connections.ts";
import { rememberRemovals } from "./joining.ts";
import { LINKED, listSsoLinks } from "./links.ts";
import { ssoRouter } from "./router.ts";
import { rememberEmployee, ssoRule } from "./rule.ts";
import { samlExtensions } from "./saml/endpoints.ts";
import { forgetSaver, savedProviders, saverLeftJob, suspensionJob } from "./saver.ts";
import { attempts, employees, links, unprovenAccounts } from "./schema.ts";
import { checkDomainJob, queueDomainChecks, resealSecrets, warnOfCertificates } from "./upkeep.ts";
import { ssoVariables } from "./variables.ts";

export const followOwners = membershipRules.add({
  beforeRemove: forgetSaver,
  beforeRoleChange(change, member, container) {
    if (member.role !== "OWNER") forgetSaver(change, member, container);
  },
});

function extensionsFor(config: Config): Extension[] {
  // They hold the state of an organisation's login rules.
  const unexported = notExported(employees, unprovenAccounts);
  if (!config.sso.enabled) return [unexported];
  return [
    unexported,
    orgLoginRules.add(ssoRule),
    rememberRemovals,
    on(EmailChangedEvent, rememberEmployee),
    ...samlExtensions,
    jobHandlers.add(dropLinksJob),
    jobHandlers.add(checkDomainJob),
    jobHandlers.add(suspensionJob),
    jobHandlers.add(saverLeftJob),
    credentials.add(savedProviders),
    followOwners,
    erasers.add((change, { id }, container) => forgetSaver(change, { userId: id }, container)),
    sweepExpired(attempts.expiresAt),
    ...[queueDomainChecks, warnOfCertificates, resealSecrets].map((it) => sweepSteps.add(it)),

    credentials.add({
      action: LINKED,
      kind: "loginMethods",
      canLogIn(userId, container) {
        // Someone who has left keeps their link, but the login rejects them.
        const isMember = hasRow(memberships, isMembership(links.orgId, userId));
        return hasRow(links, and(opensAccount(container, userId), isMember));
      },
      async list(userId, matches, container) {
        const rows = await listSsoLinks(container, userId, matches(links.id));
        return rows.map((it) => ({
          ref: it.id,
          label: m.loginThrough(it),
          createdAt: it.createdAt,
        }));
      },
      remove: (userId, matches, { db }) => [
        db.delete(links).where(and(eq(links.userId, userId), matches(links.id))),
      ],
      ofMembership: {
        count: ({ orgId, userId }, { db }) => db.$count(links, isLinkOf(userId, orgId)),
        describe: m.loginOfMembership,
      },
      restamp: (userId, from, securityStamp, { db }) =>
        db
          .update(links)
          .set({ securityStamp })
          .where(and(eq(links.userId, userId), eq(links.securityStamp, from))),
    }),
    exporters.add([
      "singleSignOn",
      ({ id }, { db }) =>
        db
          .select({ orgId: links.orgId, subject: links.subject, createdAt: links.createdAt })
          .from(links)
          .where(eq(links.userId, id)),
    ]),
  ];
}

export const ssoFeature = defineFeature((config) => ({
  routers: whenEnabled(config.sso, { sso: ssoRouter }),
  extensions: extensionsFor(config),
  variables: ssoVariables,
}));
