// What "requires single sign-on" means to the guards, and how a session or a key comes to meet it.
import { and, eq, gt, isNull, not, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { EmailChangedEvent } from "../account/events.ts";
import { identities, sessions } from "../auth/schema.ts";
import type { NewCredential } from "../auth/tenancy.ts";
import { isMembership } from "../orgs/guards.ts";
import type { OrgLoginRule } from "../orgs/login-rules.ts";
import { memberships } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { employers, isDomainOf, opensAccount } from "./conditions.ts";
import { attemptExpired, proofRequired, ssoRequired } from "./errors.ts";
import { findLimit } from "./limit.ts";
import { connections, credentials, domains, employees, links } from "./schema.ts";
import { limitAccount, notePassword } from "./unproven.ts";

export const METHOD = "sso";
/** A key has no browser in which to visit the provider again. It ends with the membership. */
const FOR_EVER = new Date("9999-12-31").getTime();

function validUntil({ id, isImpersonation }: { id: SQLWrapper; isImpersonation: SQL }): SQL {
  const time = sql`select ${credentials.validUntil} from ${credentials} join ${links} on ${links.id} = ${credentials.linkId}
    where ${credentials.id} = ${id} and ${links.connectionId} = ${connections.id}`;
  // An admin could otherwise get in by impersonating a guest.
  const ifImpersonated = sql`select ${memberships.orgId} from ${memberships}
    where ${memberships.userId} = iif(${isImpersonation}, ${identities.id}, null)`;
  const isMember = hasRow(memberships, isMembership(connections.orgId, identities.id));
  return sql`(select json_group_object(${connections.orgId}, coalesce((${time}), 0)) from ${connections}
    where ${connections.orgId} in (${employers} union all ${ifImpersonated}) and ${connections.isRequired} and ${isMember})`;
}

/** It checks the link again, since a second factor may have come minutes after the provider's answer. */
function noteLogin(change: Change, { id, userId }: NewCredential, container: Container): void {
  const isTheLink = and(opensAccount(container, userId), gt(links.validUntil, container.now()));
  const row = sql`select ${id}, ${id}, ${links.id}, true, ${links.validUntil} from ${links} where ${isTheLink}`;
  change.require(hasRow(links, isTheLink), attemptExpired).add(
    container.db.insert(credentials).select(row),
    container.db
      .update(sessions)
      .set({ limitedToOrgId: lookUp(links.orgId, isTheLink) })
      // The user's own second factor is a proof that the provider cannot give.
      .where(and(eq(sessions.id, id), isNull(sessions.secondFactorAt))),
  );
}

function noteKey(
  change: Change,
  key: Required<Omit<NewCredential, "method">>,
  container: Container,
): void {
  const { id, userId, from, orgId } = key;
  const now = container.now();
  const times = validUntil({ id: sql`${from}`, isImpersonation: sql`false` });
  const isShutOut = sql`exists (select 1 from json_each(${times}) where key = ${orgId} and value <= ${now.getTime()})`;
  const hasPassed = and(
    eq(credentials.id, from),
    gt(credentials.validUntil, now),
    hasRow(links, and(eq(links.id, credentials.linkId), eq(links.orgId, orgId))),
  );
  const row = sql`select ${id}, null, ${credentials.linkId}, false, ${FOR_EVER} from ${credentials} where ${hasPassed}`;
  change
    .require(hasRow(identities, and(eq(identities.id, userId), not(isShutOut))), () =>
      ssoRequired(orgId),
    )
    .add(container.db.insert(credentials).select(row));
}

export const ssoRule: OrgLoginRule = {
  validUntil,
  refusal: ssoRequired,
  requiredEmail: ({ orgId, orgName }) => ({
    subject: m.requiredSubject(),
    paragraphs: [m.requiredBody({ orgName }), m.requiredKeys()],
    action: { label: m.requiredButton(), path: `/orgs/${orgId}` },
  }),
  findLimit,
  limitAccount,
  onHandOver: notePassword,
  proofRequired,
  isGuest: (orgId) =>
    sql`${hasRow(connections, eq(connections.orgId, orgId))} and ${orgId} not in (${employers})`,
  onNewCredential(change, made, container) {
    const { id, method, from, orgId } = made;
    if (method === METHOD) noteLogin(change, made, container);
    else if (from && orgId) noteKey(change, { ...made, from, orgId }, container);
    else if (from)
      change.add(
        container.db.update(credentials).set({ id, sessionId: id }).where(eq(credentials.id, from)),
      );
  },
};

/** `employers` also reads earlier emails, but those are kept only for a while. */
export async function rememberEmployee(
  { userId, previousEmail }: EmailChangedEvent,
  { db }: Container,
): Promise<void> {
  const isMember = hasRow(memberships, isMembership(domains.orgId, userId));
  const rows = sql`select ${domains.orgId}, ${userId}, ${previousEmail} from ${domains} where ${and(isDomainOf(previousEmail), isMember)}`;
  await db.insert(employees).select(rows).onConflictDoNothing();
}
