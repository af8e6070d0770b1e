// The extension point that says who runs the site. The admin feature fills it.
import { type SQL, sql, type SQLWrapper } from "drizzle-orm";
import type { Config } from "../platform/config.ts";
import type { Runtime } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export const siteAdmins = new ExtensionPoint<(userId: SQLWrapper, config: Config) => SQL>({
  onlyOne: "siteAdmins",
});

/** The condition that a user is a site admin. It is false in an app that has none. */
export function hasSiteAdminRights(runtime: Runtime, userId: SQLWrapper): SQL {
  return runtime.all(siteAdmins)[0]?.(userId, runtime.app.config) ?? sql`false`;
}
