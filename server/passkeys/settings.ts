import { z } from "zod";
import { enabled, positive, section } from "../platform/config/fields.ts";

const appOrigin = z
  .string()
  .regex(/^[a-z]+:\S+[^/]$/, "must be an origin, such as android:apk-key-hash:…");

export const passkeysSettings = {
  sections: { passkeys: section({ enabled, appOrigins: z.array(appOrigin).default([]) }) },
  quotas: { passkeys: positive.default(50), passkeyBytes: positive.default(4096) },
};
