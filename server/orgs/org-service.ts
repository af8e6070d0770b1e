import { and, eq, sql } from "drizzle-orm";
import { type Actor, changeBy } from "../auth/actor.ts";
import { sessions } from "../auth/schema.ts";
import { Service } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { notFound } from "../platform/errors.ts";
import { memberships, organizations } from "./schema.ts";
import { slugify } from "./slug.ts";

export class OrgService extends Service {
  async create(actor: Actor, name: string): Promise<{ id: string; name: string; slug: string }> {
    const id = crypto.randomUUID();
    const createdAt = this.container.now();
    const wanted = slugify(name);
    // Chosen inside the batch, so that two creations at once cannot pick the same one.
    const isTaken = hasRow(organizations, eq(organizations.slug, wanted));
    const slug = sql`iif(${isTaken}, ${`${wanted}-${randomToken(4)}`}, ${wanted})`;

    const change = changeBy(this.container, actor);
    const created = change.read(
      this.db.insert(organizations).values({ id, name, slug, createdAt }).returning(),
    );
    change.add(
      this.db
        .insert(memberships)
        .values({ orgId: id, userId: actor.userId, role: "OWNER", createdAt }),
    );
    await change.commit();
    return { id, name, slug: created()[0]?.slug ?? wanted };
  }

  async switchTo(actor: Actor, orgId: string | null): Promise<void> {
    const change = changeBy(this.container, actor);
    if (orgId !== null) {
      const isMember = and(eq(memberships.orgId, orgId), eq(memberships.userId, actor.userId));
      change.require(hasRow(memberships, isMember), () => notFound("organisation"));
    }
    change.add(
      this.db.update(sessions).set({ currentOrgId: orgId }).where(eq(sessions.id, actor.sessionId)),
    );
    await change.commit();
  }
}
