import { eq } from "drizzle-orm";
import { siteAdmins } from "../auth/site-admins.ts";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { hasAdminRights } from "./admins.ts";
import { admins } from "./schema.ts";

export const adminFeature: Extension[] = [
  siteAdmins.add(hasAdminRights),
  exporters.add([
    "isAdmin",
    async ({ id }, { db }) => (await db.$count(admins, eq(admins.userId, id))) > 0,
  ]),
];
