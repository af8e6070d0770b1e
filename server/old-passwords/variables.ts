import { z } from "zod";
import type { ValuesOf } from "../platform/env.ts";

export const oldPasswordsVariables = {
  FIREBASE_SIGNER_KEY: z
    .base64("must be the base64_signer_key of the Firebase project.")
    .optional()
    .meta({ isSecret: true }),
};

declare module "../platform/env.ts" {
  interface Settings extends ValuesOf<typeof oldPasswordsVariables> {}
}
