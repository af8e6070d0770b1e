import { sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { z } from "zod";
import { adminsOnly } from "../auth/errors.ts";
import { idField } from "../auth/fields.ts";
import {
  hasSessionToken,
  isRecent,
  requireRecent,
  requireSiteAdmin,
  sessionProcedure,
} from "../auth/guards.ts";
import { identities } from "../auth/schema.ts";
import { requireWholeAccount } from "../auth/sessions/org-limit.ts";
import type { Config } from "../platform/config.ts";
import { hasRow, isTrueInD1 } from "../platform/db.ts";
import { admins } from "./schema.ts";

/** The condition that a user runs the site. Everything that asks, asks this. */
export function hasAdminRights(userId: string | SQLWrapper, config: Config): SQL {
  return config.admin.enabled ? hasRow(admins, sql`${admins.userId} = ${userId}`) : sql`false`;
}

/** The subquery for `user.isAdmin` in `auth.session`. */
export function sessionIsAdmin(config: Config): SQL<boolean> {
  return sql`${hasAdminRights(identities.id, config)}`.mapWith(Boolean);
}

/** For an admin of the whole site, who calls with a session token. */
export const adminProcedure = sessionProcedure.use(({ ctx, next }) => {
  requireSiteAdmin(ctx);
  return next();
});

/** For acting on the user `userId`. If that is another admin, it needs sudo mode. */
export const moderatorProcedure = sessionProcedure
  .use(({ ctx, next }) => {
    if (!ctx.session.isSiteAdmin) throw adminsOnly();
    requireWholeAccount(ctx);
    return next();
  })
  .input(z.object({ userId: idField }))
  .use(async ({ ctx, input: { userId }, next }) => {
    const { db, config } = ctx.container;
    if (
      userId !== ctx.userId &&
      !isRecent(ctx) &&
      (await isTrueInD1(db, hasAdminRights(userId, config)))
    )
      requireRecent(ctx);
    if (!hasSessionToken(ctx)) throw adminsOnly();
    return next();
  });
