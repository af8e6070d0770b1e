import { eq, type SQL, sql } from "drizzle-orm";
import { sessionProcedure } from "../auth/guards.ts";
import { identities } from "../auth/schema.ts";
import type { Config } from "../platform/config.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { admins } from "./schema.ts";

/** The subquery for `user.isAdmin` in `auth.session`. */
export function sessionIsAdmin(config: Config): SQL<boolean> {
  return sql`${config.admin.enabled ? hasRow(admins, eq(admins.userId, identities.id)) : sql`0`}`.mapWith(
    Boolean,
  );
}

/** Refuses a JWT too, since other services may hold the key that signs them. */
export const adminProcedure = sessionProcedure.use(async ({ ctx, next }) => {
  const [admin] = await ctx.container.db.select().from(admins).where(eq(admins.userId, ctx.userId));
  if (!admin || ctx.isJwt) throw forbidden("Only an administrator may do this.");
  return next();
});
