import {
  index,
  layout,
  route,
  type RouteConfig,
  type RouteConfigEntry,
} from "@react-router/dev/routes";
import config from "../cruz.config.ts";
import type { FeatureRoutes } from "./lib/feature-routes.ts";

// The type checker and the linter must also see the pages of a feature that is off.
const isChecking = process.argv.some((it) => /^typegen$|[/\\]knip(\.js)?$/.test(it));

function whenEnabled<T>(feature: { enabled: boolean }, ...items: T[]): T[] {
  return feature.enabled || isChecking ? items : [];
}

const features: { default: FeatureRoutes }[] = [
  // One line for each feature, which lists its own routes.
  ...whenEnabled(config.admin, await import("./routes/admin/routes.ts")),
  ...whenEnabled(config.apiKeys, await import("./routes/api-keys/routes.ts")),
  ...whenEnabled(config.emailCodes, await import("./routes/email-codes/routes.ts")),
  ...whenEnabled(config.magicLinks, await import("./routes/magic-links/routes.ts")),
  ...whenEnabled(config.mcp, await import("./routes/mcp/routes.ts")),
  ...whenEnabled(config.oauth, await import("./routes/oauth/routes.ts")),
  ...whenEnabled(config.organizations, await import("./routes/orgs/routes.ts")),
  ...whenEnabled(config.passkeys, await import("./routes/passkeys/routes.ts")),
  ...whenEnabled(config.scim, await import("./routes/scim/routes.ts")),
  ...whenEnabled(config.sso, await import("./routes/sso/routes.ts")),
  ...whenEnabled(config.twoFactor, await import("./routes/two-factor/routes.ts")),
];

function featureRoutes(place: keyof FeatureRoutes): RouteConfigEntry[] {
  return features.flatMap((it) => it.default[place] ?? []);
}

/** Open to anyone. A page belongs here only if a stranger may see it. */
const publicRoutes = [
  layout("routes/public-layout.tsx", [
    index("routes/home.tsx"),
    route("auth/register", "routes/auth/register.tsx"),
    route("auth/login", "routes/auth/login.tsx"),
    route("auth/cookies", "routes/auth/cookies.tsx"),
    route("auth/logout", "routes/auth/logout.ts"),
    route("auth/forgot-password", "routes/auth/forgot-password.tsx"),
    route("auth/reset-password/:token", "routes/auth/reset-password.tsx"),
    route("auth/verify-email/:token", "routes/auth/verify-email.tsx"),
    route("auth/change-email/:token", "routes/auth/change-email.tsx"),
    route("auth/undo/:token", "routes/auth/undo.tsx"),
    ...featureRoutes("public"),
    route("dev/emails", "routes/dev/emails.tsx"),
  ]),
  route("api/dev/emails", "routes/dev/emails-api.ts"),
  ...featureRoutes("publicEndpoints"),
  route("robots.txt", "routes/robots.ts"),
  route("preferences", "routes/preferences.ts"),
  route("languages/:locale", "routes/language.ts"),
  route("*", "routes/not-found.tsx"),
];

/** Everything else. The layout's middleware runs before each loader and action under it. */
const privateRoutes = [
  route("dashboard", "routes/dashboard.tsx"),
  route("auth/verify-email", "routes/auth/awaiting-verification.tsx"),
  route("auth/restore", "routes/auth/restore.tsx"),
  ...featureRoutes("private"),
  route("settings", "routes/settings/layout.tsx", [
    index("routes/settings/index.ts"),
    route("profile", "routes/settings/profile.tsx"),
    route("account", "routes/settings/account.tsx"),
    route("export", "routes/settings/export.tsx"),
    route("security", "routes/settings/security.tsx"),
    ...featureRoutes("settings"),
    route("sessions", "routes/settings/sessions.tsx"),
    route("activity", "routes/settings/activity.tsx"),
  ]),
  ...whenEnabled(
    config.organizations,
    route("orgs/:slug", "routes/orgs/layout.tsx", [
      index("routes/orgs/overview.tsx"),
      route("members", "routes/orgs/members.tsx"),
      route("settings", "routes/orgs/settings.tsx"),
      route("activity", "routes/orgs/activity.tsx"),
      ...featureRoutes("organization"),
    ]),
  ),
];

export default [
  ...publicRoutes,
  layout("routes/private-layout.tsx", privateRoutes),
] satisfies RouteConfig;
