import { z } from "zod";
import { origin, type ValuesOf } from "../platform/env.ts";

const optional = z.string().optional();

export const oauthVariables = {
  GOOGLE_CLIENT_ID: optional,
  GOOGLE_CLIENT_SECRET: optional,
  GITHUB_CLIENT_ID: optional,
  GITHUB_CLIENT_SECRET: optional,
  GITHUB_URL: origin.default("https://github.com"),
  MICROSOFT_CLIENT_ID: optional,
  MICROSOFT_CLIENT_SECRET: optional,
  MICROSOFT_TENANT: z
    .string()
    .regex(/^[\w.-]+$/, "must be a tenant's id or domain, common, organizations or consumers.")
    .default("common"),
  MICROSOFT_URL: origin.default("https://login.microsoftonline.com"),
  APPLE_CLIENT_ID: optional,
  APPLE_TEAM_ID: optional,
  APPLE_KEY_ID: optional,
  APPLE_PRIVATE_KEY: z
    .string()
    .includes("BEGIN PRIVATE KEY", "must be the text of the .p8 file.")
    .transform((text) => text.replaceAll("\\n", "\n"))
    .optional()
    .meta({ isSecret: true }),
  APPLE_URL: origin.default("https://appleid.apple.com"),
  OIDC_ISSUER: z
    .url({ protocol: /^https?$/, error: "must be a URL, such as https://id.example.com." })
    .optional(),
  OIDC_NAME: z.string().default("single sign-on"),
  OIDC_CLIENT_ID: optional,
  OIDC_CLIENT_SECRET: optional,
};

declare module "../platform/env.ts" {
  interface Settings extends ValuesOf<typeof oauthVariables> {}
}
