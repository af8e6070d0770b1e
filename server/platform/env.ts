// Validates the Worker's environment variables, secrets and bindings.
import { z } from "zod";
import { isLoopback } from "./http/hosts.ts";

/**
 * server/env.ts fills this in, which types the app's own variables and bindings.
 * @public
 */
export interface Declared {}

export type ValuesOf<Shape> = { [Name in keyof Shape]: z.output<Shape[Name]> };

type Own<Kind extends string> =
  Declared extends Record<Kind, infer Shape> ? ValuesOf<Shape> : unknown;

export interface Declarations {
  variables: Record<string, z.ZodType>;
  bindings: Record<string, z.ZodType>;
}

export interface Env extends Partial<Record<keyof Settings, string>>, Own<"bindings"> {
  DB: D1Database;
  KV: KVNamespace;
  JOBS: Queue<string>;
  EMAIL?: SendEmail;
  /** Bound by `freePlan` in cruz.config.ts. */
  APP_HOST?: DurableObjectNamespace;
  /** `npm run deploy` sets these with `freePlan`, so that the Durable Object runs beside D1. */
  DATABASE_LOCATION?: DurableObjectLocationHint;
  DATABASE_JURISDICTION?: DurableObjectJurisdiction;
}

export function isOnFreePlan(env: Env): boolean {
  return env.APP_HOST !== undefined;
}

/** Declares a binding, which wrangler.toml must then have: `UPLOADS: binding<R2Bucket>()`. */
export function binding<T>(): z.ZodType<T> {
  return z.custom<T>((value) => value !== undefined, "is not bound. Add it to wrangler.toml.");
}

const MAKE_A_SECRET = "Make one with `openssl rand -hex 32`.";
const SAMPLE =
  /change.?(me|this|in)|replace.?(me|this|with)|your.{0,20}(secret|key)|example|sample|placeholder/i;

const secret = z
  .string(`is not set. ${MAKE_A_SECRET}`)
  .min(32, { error: `needs 32 characters or more. ${MAKE_A_SECRET}`, abort: true })
  .refine(
    (value) => !SAMPLE.test(value) && new Set(value).size > 4,
    `is a sample value. ${MAKE_A_SECRET}`,
  );

export const origin = z
  .string("is not set. Give the app's address, such as https://app.example.com.")
  .refine((value) => /^https?:\/\/[^/?#@]+\/*$/i.test(value) && URL.canParse(value), {
    error: "needs a scheme and a host and no path, such as https://app.example.com.",
    abort: true,
  })
  .transform((value) => new URL(value).origin);

const variables = z.object({
  JWT_SECRET: secret,
  JWT_SECRET_PREVIOUS: secret.optional(),
  ENCRYPTION_SECRET: secret.optional(),
  ENCRYPTION_SECRET_PREVIOUS: secret.optional(),
  APP_URL: origin,
  LOCAL_PORT: z.string().optional(),
  REGISTRATION_INVITE_CODE: z.string().optional(),
  EMAIL_PROVIDER: z
    .enum(["mailbox", "cloudflare", "resend"], "must be mailbox, cloudflare or resend.")
    .default("mailbox"),
  EMAIL_FROM: z
    .string()
    .regex(/^([^<>\r\n]*<[^\s<>@]+@[^\s<>@]+>|[^\s<>@]+@[^\s<>@]+)$/, {
      error: "must be an address, such as hello@example.com or Acme <hello@example.com>.",
    })
    .optional(),
  EMAIL_API_KEY: z.string().optional(),
  RESEND_API_URL: origin.default("https://api.resend.com"),
  PWNED_PASSWORDS_URL: origin.default("https://api.pwnedpasswords.com"),
});

/** A feature types its variables by merging into this: `interface Settings extends ValuesOf<typeof variables> {}`. */
export interface Settings extends z.output<typeof variables>, Own<"variables"> {}

export const VARIABLE_NAMES = Object.keys(variables.shape);

/** Its message names variables and never their values, so it is safe to show. */
export class SettingsError extends Error {}

function findMailProblem(settings: Settings): string | null {
  const provider = settings.EMAIL_PROVIDER;
  if (provider === "mailbox") {
    return isLoopback(settings.APP_URL)
      ? null
      : "EMAIL_PROVIDER must be cloudflare or resend when APP_URL is not local: nobody could read the mailbox.";
  }
  if (!settings.EMAIL_FROM) return `EMAIL_FROM is not set. Give a sender that ${provider} knows.`;
  if (provider === "resend" && !settings.EMAIL_API_KEY) {
    return "EMAIL_API_KEY is not set. Create a key at resend.com.";
  }
  return null;
}

function check(shape: z.ZodRawShape, values: object): object {
  const result = z.object(shape).safeParse(values, {
    error: (issue) => (issue.input === undefined ? "is not set." : undefined),
  });
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => `${issue.path.join()} ${issue.message}`);
  throw new SettingsError(problems.join("\n"));
}

export function requireBindings(env: object, bindings: Declarations["bindings"] = {}): void {
  check(bindings, env);
}

/** Validates the platform's variables, and those that the app declares. A blank one counts as unset. */
export function readSettings(
  env: Partial<Record<keyof Settings, unknown>>,
  declared: Declarations["variables"] = {},
): Settings {
  const shape = { ...variables.shape, ...declared };
  const given = Object.entries(env)
    .filter(([name]) => name in shape)
    .map(([name, value]) => {
      const text = typeof value === "string" ? value : JSON.stringify(value ?? undefined);
      return [name, text?.trim() || undefined];
    });
  const settings = check(shape, Object.fromEntries(given)) as Settings;
  const mailProblem = findMailProblem(settings);
  if (mailProblem) throw new SettingsError(mailProblem);
  // Local links follow `npm start -- --port N`. A tunnel's URL, or an HTTPS proxy's, is left alone.
  if (settings.LOCAL_PORT && settings.APP_URL.startsWith("http:") && isLoopback(settings.APP_URL)) {
    settings.APP_URL = settings.APP_URL.replace(/(:\d+)?$/, `:${settings.LOCAL_PORT}`);
  }
  return settings;
}
