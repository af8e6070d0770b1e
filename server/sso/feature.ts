import { and, eq } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { EmailChangedEvent } from "../account/events.ts";
import { additions } from "../auth/additions.ts";
import { orgLoginRules } from "../auth/org-login.ts";
import { exporters } from "../auth/user-data.ts";
import { waysIn } from "../auth/ways-in.ts";
import type { Config } from "../platform/config.ts";
import { hasRow } from "../platform/db.ts";
import { on } from "../platform/events.ts";
import type { Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { opensAccount } from "./conditions.ts";
import { dropLinksJob } from "./connections.ts";
import { rememberRemovals } from "./joining.ts";
import { LINKED, Links } from "./links.ts";
import { rememberEmployee, ssoRule } from "./rule.ts";
import { samlEndpoints } from "./saml/endpoints.ts";
import { attempts, links } from "./schema.ts";
import { checkDomainJob, queueDomainChecks, resealSecrets, warnOfCertificates } from "./upkeep.ts";

export function ssoFeature(config: Config): Extension[] {
  if (!config.sso.enabled) return [];
  return [
    orgLoginRules.add(ssoRule),
    { ...rememberRemovals, isAppRule: false },
    on(EmailChangedEvent, rememberEmployee),
    ...samlEndpoints.map((it) => openEndpoints.add(it)),
    jobHandlers.add(dropLinksJob),
    jobHandlers.add(checkDomainJob),
    sweepExpired(attempts.expiresAt),
    ...[queueDomainChecks, warnOfCertificates, resealSecrets].map((it) => sweepSteps.add(it)),

    waysIn.add((userId, container) => hasRow(links, opensAccount(container, userId))),
    additions.add({
      action: LINKED,
      kind: "loginMethods",
      list: async (userId, matches, container) =>
        (await container.get(Links).list(userId, matches(links.id))).map(
          ({ id, orgName, createdAt }) => ({
            ref: id,
            label: m.loginThrough({ orgName }),
            createdAt,
          }),
        ),
      remove: (userId, matches, { db }) => [
        db.delete(links).where(and(eq(links.userId, userId), matches(links.id))),
      ],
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
