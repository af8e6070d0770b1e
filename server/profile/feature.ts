import { eq } from "drizzle-orm";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { picturesEndpoint } from "./pictures.ts";
import { profilePictures, profiles } from "./schema.ts";

export const profileFeature: Extension[] = [
  exporters.add([
    "profile",
    ({ id }, { db }) => db.select().from(profiles).where(eq(profiles.userId, id)).get(),
  ]),
  exporters.add([
    "profilePicture",
    ({ id }, { db }) =>
      db.select().from(profilePictures).where(eq(profilePictures.userId, id)).get(),
  ]),
  openEndpoints.add(picturesEndpoint),
];
