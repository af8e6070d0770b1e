import { z } from "zod";
import { origin, type ValuesOf } from "../platform/env.ts";

export const turnstileVariables = {
  TURNSTILE_SITE_KEY: z.string().optional(),
  TURNSTILE_SECRET_KEY: z.string().optional(),
  TURNSTILE_URL: origin.default("https://challenges.cloudflare.com"),
};

declare module "../platform/env.ts" {
  interface Settings extends ValuesOf<typeof turnstileVariables> {}
}
