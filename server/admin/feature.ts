import { eq } from "drizzle-orm";
import { siteAdmins } from "../auth/site-admins.ts";
import { exporters, notExported } from "../auth/user-data.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { hasAdminRights, sessionIsAdmin } from "./admins.ts";
import { adminRouter } from "./router.ts";
import { admins, banReasons } from "./schema.ts";

const extensions: Extension[] = [
  siteAdmins.add(hasAdminRights),
  exporters.add([
    "isAdmin",
    async ({ id }, { db }) => (await db.$count(admins, eq(admins.userId, id))) > 0,
  ]),
  // An admin's note, which the user is never shown.
  notExported(banReasons),
];

export const adminFeature = defineFeature((config) => ({
  routers: whenEnabled(config.admin, { admin: adminRouter }),
  extensions,
  sessionData: { user: { isAdmin: sessionIsAdmin(config) } },
}));
