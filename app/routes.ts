import {
  index,
  layout,
  route,
  type RouteConfig,
  type RouteConfigEntry,
} from "@react-router/dev/routes";
import config from "../cruz.config.ts";

// The type checker and the linter must also see the pages of a feature that is off.
const isChecking = process.argv.some((it) => /^typegen$|[/\\]knip(\.js)?$/.test(it));

function whenEnabled(
  feature: { enabled: boolean },
  ...routes: RouteConfigEntry[]
): RouteConfigEntry[] {
  return feature.enabled || isChecking ? routes : [];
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
    ...whenEnabled(config.organizations, route("invitations/:token", "routes/orgs/invitation.tsx")),
    ...whenEnabled(
      config.oauth,
      route("auth/oauth/:provider", "routes/oauth/start.tsx"),
      route("auth/oauth/:provider/callback", "routes/oauth/callback.tsx"),
      route("auth/oauth/:provider/finish/:token?", "routes/oauth/finish.tsx"),
    ),
    ...whenEnabled(config.twoFactor, route("auth/two-factor", "routes/two-factor/challenge.tsx")),
    ...whenEnabled(
      config.magicLinks,
      route("auth/magic-link", "routes/magic-links/request.tsx"),
      route("auth/magic-link/:token", "routes/magic-links/verify.tsx"),
    ),
    ...whenEnabled(
      config.emailCodes,
      route("auth/email-code", "routes/email-codes/request.tsx"),
      route("auth/email-code/enter", "routes/email-codes/enter.tsx"),
    ),
    ...whenEnabled(
      config.sso,
      route("auth/sso", "routes/sso/find.tsx"),
      route("auth/sso/:orgId", "routes/sso/start.tsx"),
      route("auth/sso/:orgId/callback", "routes/sso/callback.tsx"),
      route("auth/sso/:orgId/finish/:token?", "routes/sso/finish.tsx"),
    ),
    route("dev/emails", "routes/dev/emails.tsx"),
  ]),
  route("api/dev/emails", "routes/dev/emails-api.ts"),
  ...whenEnabled(
    config.admin,
    route("auth/stop-impersonating", "routes/admin/stop-impersonating.ts"),
  ),
  route("preferences", "routes/preferences.ts"),
  route("languages/:locale", "routes/language.ts"),
  route("*", "routes/not-found.tsx"),
];

/** Everything else. The layout's middleware runs before each loader and action under it. */
const privateRoutes = [
  route("dashboard", "routes/dashboard.tsx"),
  route("auth/verify-email", "routes/auth/awaiting-verification.tsx"),
  route("auth/restore", "routes/auth/restore.tsx"),
  ...whenEnabled(config.sso, route("auth/confirm/:token?", "routes/sso/confirm.tsx")),
  ...whenEnabled(config.mcp, route("oauth/authorize", "routes/mcp/consent.tsx")),
  route("settings", "routes/settings/layout.tsx", [
    index("routes/settings/index.ts"),
    route("profile", "routes/settings/profile.tsx"),
    route("account", "routes/settings/account.tsx"),
    route("export", "routes/settings/export.ts"),
    route("security", "routes/settings/security.tsx"),
    ...whenEnabled(config.oauth, route("connections", "routes/oauth/settings.tsx")),
    ...whenEnabled(config.passkeys, route("passkeys", "routes/passkeys/settings.tsx")),
    ...whenEnabled(config.twoFactor, route("two-factor", "routes/two-factor/settings.tsx")),
    ...whenEnabled(config.apiKeys, route("api-keys", "routes/api-keys/settings.tsx")),
    ...whenEnabled(config.mcp, route("connected-apps", "routes/mcp/settings.tsx")),
    ...whenEnabled(config.sso, route("sso", "routes/sso/links.tsx")),
    route("sessions", "routes/settings/sessions.tsx"),
    route("activity", "routes/settings/activity.tsx"),
  ]),
  ...whenEnabled(
    config.organizations,
    route("orgs/new", "routes/orgs/new.tsx"),
    route("orgs/switch", "routes/orgs/switch.tsx"),
    route("deleted-orgs", "routes/orgs/deleted.tsx"),
    route("admin/users/:userId/organizations", "routes/orgs/stranded.tsx"),
    route("orgs/:slug", "routes/orgs/layout.tsx", [
      index("routes/orgs/overview.tsx"),
      route("members", "routes/orgs/members.tsx"),
      route("settings", "routes/orgs/settings.tsx"),
      route("activity", "routes/orgs/activity.tsx"),
      ...whenEnabled(config.sso, route("sso", "routes/sso/settings.tsx")),
      ...whenEnabled(config.scim, route("directory", "routes/scim/directory.tsx")),
    ]),
  ),
  ...whenEnabled(
    config.admin,
    route("admin", "routes/admin/layout.tsx", [
      index("routes/admin/users.tsx"),
      route("users/:userId", "routes/admin/user.tsx"),
      route("jobs", "routes/admin/jobs.tsx"),
    ]),
  ),
];

export default [
  ...publicRoutes,
  layout("routes/private-layout.tsx", privateRoutes),
] satisfies RouteConfig;
