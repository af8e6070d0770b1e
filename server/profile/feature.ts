import { eq } from "drizzle-orm";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { profiles } from "./schema.ts";

export const profileFeature: Extension[] = [
  exporters.add([
    "profile",
    ({ id }, { db }) => db.select().from(profiles).where(eq(profiles.userId, id)).get(),
  ]),
];
