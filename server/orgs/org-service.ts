import { and, eq, isNull, ne, not, or, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { NOTICES } from "../auth/notices.ts";
import { sessions } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import { isWithinLimit, type Limited } from "../auth/sessions/org-limit.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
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
import { OrgQuotas } from "./quotas.ts";
import { lastOrgs, memberships, organizations, twoFactorOrgs } from "./schema.ts";
import type { SessionOrganization } from "./session-data.ts";
import { slugify } from "./slug.ts";

export class OrgService extends Service {
  async create(
    actor: Caller,
    name: string,
    { switchTo = false } = {},
  ): Promise<{ id: string; name: string; slug: string }> {
    const id = crypto.randomUUID();
    const createdAt = this.container.now();
    const wanted = slugify(name);
    // Chosen inside the batch, so that two creations at once cannot pick the same one.
    const isTaken = hasRow(organizations, eq(organizations.slug, wanted));
    const slug = sql`iif(${isTaken}, ${`${wanted}-${randomToken(4)}`}, ${wanted})`;

    const change = changeBy(this.container, actor);
    this.container.get(OrgQuotas).requireRoomToCreate(change, actor.userId);
    const created = change.read(
      this.db.insert(organizations).values({ id, name, slug, createdAt }).returning(),
    );
    change.add(
      this.db
        .insert(memberships)
        .values({ orgId: id, userId: actor.userId, role: "OWNER", createdAt }),
    );
    if (switchTo) this.setCurrent(change, actor, id);
    this.container.get(AuditLog).record(change, actor.userId, "org.created", name);
    this.container.get(OrgActivity).record(change, { ...actor, orgId: id }, "org.created");
    await change.emit(new OrgCreatedEvent({ orgId: id, userId: actor.userId })).commit();
    return { id, name, slug: created()[0]?.slug ?? wanted };
  }

  async list(
    session: Limited,
    { cursor, limit }: PageRequest,
  ): Promise<Page<Omit<SessionOrganization, "isCurrent">>> {
    const { id, name, slug, avatarUrl } = organizations;
    const rows = await this.db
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

  async get({ orgId, role }: Member) {
    const { id, name, slug, avatarUrl } = organizations;
    const isRequired = sql`${requiresTwoFactor(orgId)}`.mapWith(Boolean);
    const org = await this.db
      .select({ id, name, slug, avatarUrl, requiresTwoFactor: isRequired })
      .from(organizations)
      .where(eq(id, orgId))
      .get();
    if (!org) throw missing(m.noSuchOrganisation());
    return { ...org, role };
  }

  /** Only an owner who has a second factor can ask for one, so nobody locks themselves out. */
  async requireTwoFactor(member: Member, isRequired: boolean): Promise<void> {
    const { orgId, userId, orgName } = member;
    const refusal = () => setupRequired(this.container);
    if (isRequired && !hasTwoFactors(this.container.runtime)) throw refusal();
    const change = changeByMember(this.container, member);
    this.container.get(OrgQuotas).countChange(change, userId);
    change.onlyIf(isRequired ? not(requiresTwoFactor(orgId)) : requiresTwoFactor(orgId));
    if (isRequired) {
      change
        .require(not(lacksSecondFactor(this.container, userId)), refusal)
        .add(this.db.insert(twoFactorOrgs).values({ orgId }));
      this.container.get(Quotas).takeHourly(change, NOTICES, orgId);
      const isAffected = lacksSecondFactor(this.container, memberships.userId);
      mailMembers(
        this.container,
        change,
        { email: "two-factor-required", orgId, orgName },
        isAffected,
      );
    } else change.add(this.db.delete(twoFactorOrgs).where(eq(twoFactorOrgs.orgId, orgId)));
    const action = isRequired ? "org.two-factor-required" : "org.two-factor-optional";
    this.container.get(AuditLog).record(change, userId, action, orgName);
    this.container.get(OrgActivity).record(change, member, action);
    await change.commit();
  }

  /** The slug stays, so that links keep working. */
  async update(
    member: Member,
    values: { name?: string; avatarUrl?: string | null },
  ): Promise<void> {
    const { orgId, userId, orgName } = member;
    const change = changeByMember(this.container, member);
    this.container.get(OrgQuotas).countChange(change, userId);
    const differs = or(
      ne(organizations.name, values.name ?? orgName),
      values.avatarUrl === undefined
        ? undefined
        : sql`${organizations.avatarUrl} is not ${values.avatarUrl}`,
    );
    change.onlyIf(hasRow(organizations, and(eq(organizations.id, orgId), differs))).add(
      this.db
        .update(organizations)
        .set({ ...values, name: values.name ?? orgName })
        .where(eq(organizations.id, orgId)),
    );
    this.container.get(AuditLog).record(change, userId, "org.updated", values.name ?? orgName);
    this.container.get(OrgActivity).record(change, member, "org.updated");
    await change.commit();
  }

  async switchTo(actor: Caller, orgId: string | null): Promise<void> {
    const change = changeBy(this.container, actor);
    if (orgId !== null) {
      change.require(hasRow(memberships, isMembership(orgId, actor.userId)), () =>
        missing(m.noSuchOrganisation()),
      );
    }
    this.setCurrent(change, actor, orgId);
    await change.commit();
  }

  setCurrent(change: Change, { sessionId, userId }: Caller, orgId: string | null): void {
    change.add(
      this.db.update(sessions).set({ currentOrgId: orgId }).where(eq(sessions.id, sessionId)),
    );
    if (this.container.impersonatorId) return;
    change.add(this.db.delete(lastOrgs).where(eq(lastOrgs.userId, userId)));
    if (orgId) change.add(this.db.insert(lastOrgs).values({ userId, orgId }));
  }
}
