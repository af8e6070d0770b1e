// The schema and the defaults of cruz.config.ts.
import { z } from "zod";
// oxlint-disable-next-line no-restricted-imports -- the one exception, so that `defineConfig` knows every key
import { featureSettings } from "../settings.ts";
import { DAY, HOUR, limit, MINUTE, optIn, positive, section } from "./config/fields.ts";
import { mergeParts } from "./config/merge-parts.ts";

/** @public */
export { optIn };

const locale = z
  .string()
  .regex(
    /^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|\d{3}))?$/,
    "must be a language tag, such as es or pt-BR",
  );
const color = z.string().regex(/^#([\da-f]{3}){1,2}$/i, "must be a hex colour, such as #4f46e5");
const emailLogo = z
  .string()
  .regex(
    /^(\/(?!\/)|https:\/\/)\S+$/,
    "must be a path in public/, such as /logo.png, or an https URL",
  )
  .refine((it) => !/\.svg($|\?)/i.test(it), "must be a PNG, JPEG or GIF, since Gmail shows no SVG");
const origin = z.string().regex(/^[a-z][a-z\d+.-]*:\/\/[a-z\d.[\]:-]+$/, {
  error: "must be a scheme and a host in lower case with no path, such as https://example.com",
});
const cspDirective = z
  .string()
  .regex(/^([a-z-]+-src(-elem|-attr)?|form-action|frame-ancestors|base-uri)$/);
const cspSource = z
  .string()
  .regex(/^[^\s;,]+$/, "must be one source, such as https://example.com")
  .refine((it) => !/^(self|none|(wasm-)?unsafe-\w+|strict-dynamic)$/.test(it), {
    error: (issue) => `needs single quotes: "'${String(issue.input)}'"`,
  });

const schema = z.strictObject({
  app: section({
    name: z.string().trim().min(1).default("Cruz Starter"),
    color: color.default("#4f46e5"),
    emailLogo: emailLogo.nullable().default(null),
  }),
  auth: section({
    bcryptRounds: z.int().min(4).max(16).default(10),
    passwordResetTokenExpiryHours: z.number().positive().default(24),
    requireVerifiedEmail: z.boolean().default(false),
    passwordPolicy: section({
      minLength: z.int().min(8).max(256).default(8),
      requireCharacterClasses: z.boolean().default(true),
      // Null stands for the app's name.
      barredWords: z.array(z.string().min(1)).nullable().default(null),
    }),
    rejectBreachedPasswords: z.boolean().default(false),
    // No longer than a deletion waits, or erasure could overtake a link.
    undoDays: z.int().min(0).max(30).default(7),
  }),
  freePlan: z.boolean().default(false),
  i18n: section({ locales: z.array(locale).min(1).default(["en"]) }),
  session: section({
    ttlSeconds: positive.default(30 * DAY),
    refreshThresholdSeconds: z
      .int()
      .nonnegative()
      .default(7 * DAY),
    maxLifetimeSeconds: positive.default(365 * DAY),
    cacheSeconds: z
      .int()
      .nonnegative()
      .default(15 * MINUTE),
  }),
  throttle: section({
    loginPerAddressAndClient: limit(10, 15 * MINUTE),
    loginPerClient: limit(100, 15 * MINUTE),
    loginPerAddress: limit(100, HOUR),
    registrationPerClient: limit(30, HOUR),
    inviteCodePerClient: limit(10, 15 * MINUTE),
    mailPerAddress: limit(5, HOUR),
    mailPerClient: limit(100, HOUR),
    ...mergeParts(featureSettings, "throttle"),
  }),
  quotas: section({
    noticesPerHour: positive.default(20),
    refreshTokensPerSession: positive.default(100),
    refreshesPerHour: positive.default(120),
    ...mergeParts(featureSettings, "quotas"),
  }),
  http: section({
    clientIpHeader: z.enum(["CF-Connecting-IP", "X-Forwarded-For"]).default("CF-Connecting-IP"),
    maxBodyBytes: positive.default(1024 * 1024),
    allowedOrigins: z.array(origin).default([]),
    csp: z.record(cspDirective, z.array(cspSource)).default({}),
  }),
  ...mergeParts(featureSettings, "sections"),
  features: z.array(z.strictObject({ name: z.string(), values: z.unknown() })).default([]),
  audit: section({ retentionDays: positive.default(90) }),
});

export type Config = z.output<typeof schema>;
export type ConfigInput = z.input<typeof schema>;

function parse<Schema extends z.ZodType>(
  shape: Schema,
  input: unknown,
  ...prefix: string[]
): z.output<Schema> {
  const result = shape.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => `${[...prefix, ...issue.path, key].join(".")} is not a setting`)
      : `${[...prefix, ...issue.path].join(".")}: ${issue.message}`,
  );
  throw new Error(`Fix cruz.config.ts: ${problems.join("; ")}`);
}

/** Fills in the defaults. It throws for an unknown setting or a bad value, and names it. */
export function defineConfig(input: ConfigInput = {}): Config {
  return parse(schema, input);
}

/**
 * A feature's own settings, each with a default. cruz.config.ts lists `set(…)` under `features`.
 * @public
 */
export function defineSettings<Shape extends z.ZodRawShape>(name: string, shape: Shape) {
  const own = z.strictObject(shape);
  const defaults = parse(own, {}, name);
  return {
    set: (values: z.input<typeof own>) => ({ name, values: parse(own, values, name) }),
    read: (config: Config) =>
      (config.features.findLast((it) => it.name === name)?.values ?? defaults) as typeof defaults,
  };
}

/**
 * A setting that `Throttle.limit` takes.
 * @public
 */
export function rateLimit(name: string, max: number, windowSeconds: number) {
  return limit(max, windowSeconds).transform((rule) => ({ name, ...rule }));
}
