import { and, eq, ne, not, notInArray, or, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { reauthRequired } from "../auth/errors.ts";
import { identities } from "../auth/schema.ts";
import { orgLoginRules } from "../auth/tenancy.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { OrgActivity } from "./activity.ts";
import { lastOwner } from "./errors.ts";
import { changeByMember, hasOwner, isMembership, type Member, requireGrantable } from "./guards.ts";
import { Owners } from "./owners.ts";
import { rolesAbove } from "./permissions.ts";
import { OrgQuotas } from "./quotas.ts";
import { Roster } from "./roster.ts";
import { memberships, type Role } from "./schema.ts";

export interface ListedMember {
  userId: string;
  email: string;
  name: string | null;
  role: Role;
  /** Present only if the organisation has its own login, and that does not cover them. */
  isGuest?: true;
}

export class MemberService extends Service {
  readonly #activity = this.container.get(OrgActivity);

  /** In the order in which they joined. `query` is a part of a name or an email. */
  async list(
    orgId: string,
    { cursor, limit, query }: PageRequest & { query?: string },
  ): Promise<Page<ListedMember>> {
    const { userId, role, createdAt } = memberships;
    const { name } = this.container.get(Accounts);
    const [time, lastId] = cursor?.split(" ") ?? [];
    const isLater = lastId
      ? sql`(${createdAt}, ${userId}) > (${Number(time) || 0}, ${lastId})`
      : undefined;
    const matches = query
      ? or(...[identities.email, name].map((it) => sql`instr(lower(${it}), lower(${query}))`))
      : undefined;
    const guest = this.container.runtime.all(orgLoginRules)[0]?.isGuest(orgId) ?? sql`false`;
    const isGuest = sql`${guest}`.mapWith(Boolean);
    const rows = await this.db
      .select({ member: { userId, email: identities.email, name, role }, createdAt, isGuest })
      .from(memberships)
      .innerJoin(identities, eq(identities.id, userId))
      .where(and(eq(memberships.orgId, orgId), isLater, matches))
      .orderBy(createdAt, userId)
      .limit(limit + 1);
    const page = toPage(rows, limit, (row) => `${row.createdAt.getTime()} ${row.member.userId}`);
    const items = page.items.map((row) => ({
      ...row.member,
      ...(row.isGuest && { isGuest: row.isGuest }),
    }));
    return { ...page, items };
  }

  async updateRole(actor: Member, userId: string, role: Role): Promise<void> {
    const { orgId } = actor;
    requireGrantable(actor, role);
    const change = this.#changeTo(actor, userId);
    this.container.get(OrgQuotas).countChange(change, actor.userId);
    change.onlyIf(
      hasRow(memberships, and(isMembership(orgId, userId), ne(memberships.role, role))),
    );
    if (role === "OWNER") await this.container.get(Owners).promote(change, orgId, userId);
    else this.#stepDown(change, actor, userId);
    await this.container.get(Roster).setRole(change, { orgId, userId, role });
    this.#activity.record(change, actor, "member.role-changed", { targetId: userId, detail: role });
    await this.#commit(
      change,
      actor,
      userId,
      "member.role-changed",
      `${actor.orgName}: ${role.toLowerCase()}`,
    );
  }

  /** With the actor's own id, this is leaving. */
  async remove(actor: Member, userId: string): Promise<void> {
    const change = this.#changeTo(actor, userId);
    this.#stepDown(change, actor, userId);
    await this.container.get(Roster).remove(change, { orgId: actor.orgId, userId }, actor.userId);
    const action = userId === actor.userId ? "member.left" : "member.removed";
    this.#activity.record(change, actor, action, { targetId: userId });
    await this.#commit(change, actor, userId, action);
  }

  /** In case `userId` is an owner. */
  #stepDown(change: Change, actor: Member, userId: string): void {
    const owners = this.container.get(Owners);
    owners.requireSuccessor(change, actor, userId);
    owners.warnIfOusted(change, actor, userId);
  }

  #changeTo(actor: Member, userId: string): Change {
    const isTheTarget = isMembership(actor.orgId, userId);
    const isNotAbove = and(isTheTarget, notInArray(memberships.role, rolesAbove(actor.role)));
    const change = changeByMember(this.container, actor)
      .require(hasRow(memberships, isTheTarget), () => missing(m.noSuchMember()))
      .require(hasRow(memberships, isNotAbove), () => forbidden(m.cannotChangeSomeoneAbove()));
    const isOwner = hasRow(memberships, and(isTheTarget, eq(memberships.role, "OWNER")));
    return actor.isStale ? change.require(not(isOwner), reauthRequired) : change;
  }

  async #commit(
    change: Change,
    actor: Member,
    userId: string,
    action: string,
    detail = actor.orgName,
  ): Promise<void> {
    const audit = this.container.get(AuditLog);
    if (userId === actor.userId) audit.record(change, userId, action, detail);
    else audit.recordBy(change, actor.userId, { userId, action, detail });
    // After the write and in its batch, so that two owners cannot each count on the other.
    await change.require(hasOwner(actor.orgId), () => lastOwner(actor.orgName)).commit();
  }
}
