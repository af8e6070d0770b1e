import { eq } from "drizzle-orm";
import { staffRows } from "../auth/required-steps.ts";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { hasAdminRights } from "./admins.ts";
import { admins } from "./schema.ts";

export const adminFeature: Extension[] = [
  staffRows.add(hasAdminRights),
  exporters.add([
    "isAdmin",
    async ({ id }, { db }) => (await db.$count(admins, eq(admins.userId, id))) > 0,
  ]),
];
