import { eq } from "drizzle-orm";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { admins } from "./schema.ts";

export const adminFeature: Extension[] = [
  exporters.add([
    "isAdmin",
    async ({ id }, { db }) => (await db.$count(admins, eq(admins.userId, id))) > 0,
  ]),
];
