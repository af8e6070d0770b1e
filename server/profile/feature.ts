import { exportRows } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { picturesEndpoint } from "./pictures.ts";
import { profilePictures, profiles } from "./schema.ts";

export const profileFeature: Extension[] = [
  exportRows(profiles, { as: "profile" }),
  exportRows(profilePictures, { as: "profilePicture" }),
  openEndpoints.add(picturesEndpoint),
];
