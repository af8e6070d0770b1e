// The schema and the defaults of cruz.config.ts.
import { z } from "zod";

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const positive = z.int().positive();
const enabled = z.boolean().default(true);
const feature = z.strictObject({ enabled }).prefault({});

/**
 * `enabled` for an opt-in feature: off until cruz.config.ts says otherwise, but on in `npm test`.
 * @public
 */
export const optIn = z.boolean().default(process.env.TEST_OPT_INS === "true");

function limit(max: number, windowSeconds: number) {
  return z
    .strictObject({ max: positive.default(max), windowSeconds: positive.default(windowSeconds) })
    .prefault({});
}

const locale = z
  .string()
  .regex(
    /^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|\d{3}))?$/,
    "must be a language tag, such as es or pt-BR",
  );
const color = z.string().regex(/^#([\da-f]{3}){1,2}$/i, "must be a hex colour, such as #4f46e5");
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
  app: z
    .strictObject({
      name: z.string().trim().min(1).default("Cruz Starter"),
      color: color.default("#4f46e5"),
    })
    .prefault({}),
  auth: z
    .strictObject({
      bcryptRounds: z.int().min(4).max(16).default(10),
      passwordResetTokenExpiryHours: z.number().positive().default(24),
      requireVerifiedEmail: z.boolean().default(false),
      passwordPolicy: z
        .strictObject({
          minLength: z.int().min(8).max(256).default(8),
          requireCharacterClasses: z.boolean().default(true),
          // Null stands for the app's name.
          barredWords: z.array(z.string().min(1)).nullable().default(null),
        })
        .prefault({}),
      rejectBreachedPasswords: z.boolean().default(false),
      // No longer than a deletion waits, or erasure could overtake a link.
      undoDays: z.int().min(0).max(30).default(7),
    })
    .prefault({}),
  freePlan: z.boolean().default(false),
  i18n: z.strictObject({ locales: z.array(locale).min(1).default(["en"]) }).prefault({}),
  session: z
    .strictObject({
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
    })
    .prefault({}),
  throttle: z
    .strictObject({
      loginPerAddressAndClient: limit(10, 15 * MINUTE),
      loginPerClient: limit(100, 15 * MINUTE),
      loginPerAddress: limit(100, HOUR),
      registrationPerClient: limit(30, HOUR),
      inviteCodePerClient: limit(10, 15 * MINUTE),
      secondFactorPerAccount: limit(10, HOUR),
      emailCodePerAddress: limit(10, DAY),
      callsPerApiKey: limit(600, MINUTE),
      mailPerAddress: limit(5, HOUR),
      mailPerClient: limit(100, HOUR),
      invitationsPerUser: limit(50, HOUR),
    })
    .prefault({}),
  quotas: z
    .strictObject({
      noticesPerHour: positive.default(20),
      refreshTokensPerSession: positive.default(100),
      refreshesPerHour: positive.default(120),
      passkeys: positive.default(50),
      apiKeys: positive.default(25),
      passkeyBytes: positive.default(4096),
      ownedOrganizations: positive.default(100),
      memberships: positive.default(500),
      organizationChangesPerHour: positive.default(1000),
    })
    .prefault({}),
  http: z
    .strictObject({
      clientIpHeader: z.enum(["CF-Connecting-IP", "X-Forwarded-For"]).default("CF-Connecting-IP"),
      maxBodyBytes: positive.default(1024 * 1024),
      allowedOrigins: z.array(origin).default([]),
      csp: z.record(cspDirective, z.array(cspSource)).default({}),
    })
    .prefault({}),
  organizations: z
    .strictObject({ enabled, invitationsReplaceInviteCode: z.boolean().default(false) })
    .prefault({}),
  admin: feature,
  oauth: feature,
  passkeys: z
    .strictObject({
      enabled,
      appOrigins: z
        .array(
          z.string().regex(/^[a-z]+:\S+[^/]$/, "must be an origin, such as android:apk-key-hash:…"),
        )
        .default([]),
    })
    .prefault({}),
  twoFactor: z
    .strictObject({ enabled, required: z.enum(["nobody", "admins", "everyone"]).default("nobody") })
    .prefault({}),
  magicLinks: feature,
  oldPasswords: feature,
  emailCodes: feature,
  apiKeys: feature,
  turnstile: feature,
  mcp: z
    .strictObject({
      enabled: optIn,
      clientDocuments: z.boolean().default(true),
      appsPerUser: positive.default(25),
      callsPerMinute: positive.default(600),
    })
    .prefault({}),
  sso: z
    .strictObject({
      enabled: optIn,
      domainsReplaceInviteCode: z.boolean().default(false),
      signUpsPerHour: positive.default(2000),
      loginsPerMinute: positive.default(100),
    })
    .prefault({}),
  scim: z
    .strictObject({
      enabled: optIn,
      maxUsers: positive.default(100_000),
      maxGroups: positive.default(10_000),
      callsPerHour: positive.default(250_000),
    })
    .prefault({}),
  features: z.array(z.strictObject({ name: z.string(), values: z.unknown() })).default([]),
  audit: z.strictObject({ retentionDays: positive.default(90) }).prefault({}),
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
