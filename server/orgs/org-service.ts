import { and, eq, isNull, ne, not, or, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { NOTICES } from "../auth/notices.ts";
import { sessions } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import type { Caller } from "../auth/sessions/caller.ts";
import { isWithinLimit, type Limited } from "../auth/sessions/org-limit.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { isAfter, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { Quotas } from "../platform/quota.ts";
import { OrgActivity } from "./activity.ts";
import { OrgCreatedEvent } from "./events.ts";
import {
  changeByMember,
  isMembership,
  lacksSecondFactor,
  type Member,
  requiresTwoFactor,
  setupRequired,
} from "./guards.ts";
import { mailMembers } from "./member-mail.ts";
import { countOrgChange, requireRoomToCreate } from "./quotas.ts";
import { lastOrgs, memberships, organizations, twoFactorOrgs } from "./schema.ts";
import type { SessionOrganization } from "./session-data.ts";
import { slugify } from "./slug.ts";

export async function createOrg(
  container: Container,
  actor: Caller,
  name: string,
  { switchTo = false } = {},
): Promise<{ id: string; name: string; slug: string }> {
  const id = crypto.randomUUID();
  const createdAt = container.now();
  const wanted = slugify(name);
  // Chosen inside the batch, so that two creations at once cannot pick the same one.
  const isTaken = hasRow(organizations, eq(organizations.slug, wanted));
  const slug = sql`iif(${isTaken}, ${`${wanted}-${randomToken(4)}`}, ${wanted})`;

  const change = changeBy(container, actor);
  requireRoomToCreate(container, change, actor.userId);
  const created = change.read(
    container.db.insert(organizations).values({ id, name, slug, createdAt }).returning(),
  );
  change.add(
    container.db
      .insert(memberships)
      .values({ orgId: id, userId: actor.userId, role: "OWNER", createdAt }),
  );
  if (switchTo) setCurrentOrg(container, change, actor, id);
  container.get(AuditLog).record(change, actor.userId, "org.created", name);
  container.get(OrgActivity).record(change, { ...actor, orgId: id }, "org.created");
  await change.emit(new OrgCreatedEvent({ orgId: id, userId: actor.userId })).commit();
  return { id, name, slug: created()[0]?.slug ?? wanted };
}

export async function listOrgs(
  container: Container,
  session: Limited,
  { cursor, limit }: PageRequest,
): Promise<Page<Omit<SessionOrganization, "isCurrent">>> {
  const { id, name, slug, avatarUrl } = organizations;
  const rows = await container.db
    .select({ id, name, slug, avatarUrl, role: memberships.role })
    .from(memberships)
    .innerJoin(organizations, eq(id, memberships.orgId))
    .where(
      and(
        eq(memberships.userId, session.userId),
        isWithinLimit(session, memberships.orgId),
        isNull(organizations.deletedAt),
        isAfter(memberships.orgId, cursor),
      ),
    )
    .orderBy(memberships.orgId)
    .limit(limit + 1);
  return toPage(rows, limit, (org) => org.id);
}

export async function getOrg(container: Container, { orgId, role }: Member) {
  const { id, name, slug, avatarUrl } = organizations;
  const isRequired = sql`${requiresTwoFactor(orgId)}`.mapWith(Boolean);
  const org = await container.db
    .select({ id, name, slug, avatarUrl, requiresTwoFactor: isRequired })
    .from(organizations)
    .where(eq(id, orgId))
    .get();
  if (!org) throw missing(m.noSuchOrganisation());
  return { ...org, role };
}

/** Only an owner who has a second factor can ask for one, so nobody locks themselves out. */
export async function setTwoFactorRule(
  container: Container,
  member: Member,
  isRequired: boolean,
): Promise<void> {
  const { orgId, userId, orgName } = member;
  const refusal = () => setupRequired(container);
  if (isRequired && !hasTwoFactors(container.runtime)) throw refusal();
  const change = changeByMember(container, member);
  countOrgChange(container, change, userId);
  change.onlyIf(isRequired ? not(requiresTwoFactor(orgId)) : requiresTwoFactor(orgId));
  if (isRequired) {
    change
      .require(not(lacksSecondFactor(container, userId)), refusal)
      .add(container.db.insert(twoFactorOrgs).values({ orgId }));
    container.get(Quotas).takeHourly(change, NOTICES, orgId);
    const isAffected = lacksSecondFactor(container, memberships.userId);
    mailMembers(container, change, { email: "two-factor-required", orgId, orgName }, isAffected);
  } else change.add(container.db.delete(twoFactorOrgs).where(eq(twoFactorOrgs.orgId, orgId)));
  const action = isRequired ? "org.two-factor-required" : "org.two-factor-optional";
  container.get(AuditLog).record(change, userId, action, orgName);
  container.get(OrgActivity).record(change, member, action);
  await change.commit();
}

/** The slug stays, so that links keep working. */
export async function updateOrg(
  container: Container,
  member: Member,
  values: { name?: string; avatarUrl?: string | null },
): Promise<void> {
  const { orgId, userId, orgName } = member;
  const change = changeByMember(container, member);
  countOrgChange(container, change, userId);
  const differs = or(
    ne(organizations.name, values.name ?? orgName),
    values.avatarUrl === undefined
      ? undefined
      : sql`${organizations.avatarUrl} is not ${values.avatarUrl}`,
  );
  change.onlyIf(hasRow(organizations, and(eq(organizations.id, orgId), differs))).add(
    container.db
      .update(organizations)
      .set({ ...values, name: values.name ?? orgName })
      .where(eq(organizations.id, orgId)),
  );
  container.get(AuditLog).record(change, userId, "org.updated", values.name ?? orgName);
  const newName = values.name === orgName ? undefined : values.name;
  container.get(OrgActivity).record(change, member, "org.updated", { detail: newName });
  await change.commit();
}

export async function switchOrg(
  container: Container,
  actor: Caller,
  orgId: string | null,
): Promise<void> {
  const change = changeBy(container, actor);
  if (orgId !== null) {
    change.require(hasRow(memberships, isMembership(orgId, actor.userId)), () =>
      missing(m.noSuchOrganisation()),
    );
  }
  setCurrentOrg(container, change, actor, orgId);
  await change.commit();
}

export function setCurrentOrg(
  container: Container,
  change: Change,
  { sessionId, userId }: Caller,
  orgId: string | null,
): void {
  change.add(
    container.db.update(sessions).set({ currentOrgId: orgId }).where(eq(sessions.id, sessionId)),
  );
  if (container.impersonatorId) return;
  change.add(container.db.delete(lastOrgs).where(eq(lastOrgs.userId, userId)));
  if (orgId) change.add(container.db.insert(lastOrgs).values({ userId, orgId }));
}
