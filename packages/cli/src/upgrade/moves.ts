// What has moved or been renamed in the template, oldest first. An upgrade makes the same changes in the
// owner's code. An entry applies only where the project's version has the old form, and the new one lacks it.

export interface Move {
  from: string;
  /** A file, or an entry of the package `cruz`. Leave it out if only a name changed. */
  to?: string;
  /** For some exports and not the whole file: the new name of each, by its old one. */
  names?: Record<string, string>;
}

/** Entries for whole files: the new path of each, by its old one. */
const files = (paths: Record<string, string>): Move[] =>
  Object.entries(paths).map(([from, to]) => ({ from, to }));

export const MOVES: Move[] = [
  // 0.4.0
  {
    from: "server/auth/recovery.ts",
    to: "server/auth/inventory.ts",
    names: { Keepable: "Keepable" },
  },
  { from: "scripts/lib/task-worker.ts", to: "scripts/task-worker.ts" },
  { from: "scripts/lib/package-manager.js", to: "scripts/package-manager.js" },
  { from: "scripts/lib/run-task.ts", to: "cruz" },
  { from: "scripts/lib/browser.ts", to: "cruz/browser" },
  { from: "scripts/lib/stub-runtime.ts", to: "cruz/stub-runtime" },
  { from: "scripts/lib/built-worker.ts", to: "cruz/testing" },
  { from: "scripts/lib/migrate.ts", to: "cruz/testing" },
  { from: "scripts/lib/test-worker.ts", to: "cruz/testing" },
  // 0.5.0
  ...files({
    "app/components/carried-email.tsx": "app/components/arrival.tsx",
    "app/lib/device.server.ts": "app/lib/login/device.server.ts",
    "app/lib/draft.server.ts": "app/lib/forms/draft.server.ts",
    "app/lib/real-life.ts": "app/lib/forms/offline.ts",
    "app/lib/reauth.server.ts": "app/lib/forms/sudo-mode.server.ts",
    "app/lib/render-html.server.ts": "app/lib/render/html.server.ts",
    "app/lib/render-html.test.ts": "app/lib/render/html.test.ts",
    "app/lib/render-page.server.ts": "app/lib/render/page.server.ts",
    "app/lib/revalidate.ts": "app/lib/root/revalidate.ts",
    "app/lib/root-data.server.ts": "app/lib/root/data.server.ts",
    "app/lib/root-provider.ts": "app/lib/root/provider.ts",
    "app/lib/same-user.server.ts": "app/lib/forms/same-user.server.ts",
    "app/lib/sent-form.server.ts": "app/lib/forms/fields.server.ts",
    "app/routes/settings/export.ts": "app/routes/settings/export.tsx",
    "app/lib/shrink-picture.ts": "app/routes/settings/shrink-picture.ts",
    "app/lib/sign-in.server.ts": "app/lib/login/flow.server.ts",
    "app/lib/theme.server.ts": "app/lib/root/theme.server.ts",
    "app/lib/use-hydrated.ts": "app/lib/render/use-hydrated.ts",
    "app/lib/use-root.ts": "app/lib/root/use-root.ts",
    "app/lib/user-mark.ts": "app/lib/forms/marks.ts",
    "app/routes/orgs/search.tsx": "app/components/search.tsx",
    "server/auth/additions.ts": "server/auth/credentials.ts",
    "server/auth/breached-passwords.ts": "server/auth/password-lists/breached.ts",
    "server/auth/common-passwords.ts": "server/auth/password-lists/common.ts",
    "server/auth/confirming.ts": "server/auth/login/same-account.ts",
    "server/auth/credential.ts": "server/auth/sessions/read-credential.ts",
    "server/auth/current-session.ts": "server/auth/sessions/current.ts",
    "server/auth/email-tokens.ts": "server/auth/links/tokens.ts",
    "server/auth/email-verification.ts": "server/auth/links/verification.ts",
    "server/auth/emails.ts": "server/auth/links/emails.ts",
    "server/auth/head-start.ts": "server/auth/sessions/query-beside-check.ts",
    "server/auth/identify.ts": "server/auth/sessions/authenticate.ts",
    "server/auth/inventory.ts": "server/auth/recovery/what-stays.ts",
    "server/auth/known-devices.ts": "server/auth/login/known-devices.ts",
    "server/auth/new-token.ts": "server/auth/sessions/new-token.ts",
    "server/auth/org-limit.ts": "server/auth/sessions/org-limit.ts",
    "server/auth/org-login.ts": "server/auth/tenancy.ts",
    "server/auth/password-reset.ts": "server/auth/recovery/password-reset.ts",
    "server/auth/proven-address.ts": "server/auth/login/by-proven-email.ts",
    "server/auth/recovery-rules.ts": "server/auth/recovery/rules.ts",
    "server/auth/recovery.ts": "server/auth/recovery/recover.ts",
    "server/auth/refresh-chain.ts": "server/auth/sessions/refresh-chain.ts",
    "server/auth/self-test.ts": "server/self-test/job.ts",
    "server/auth/session-cache.ts": "server/auth/sessions/cache.ts",
    "server/auth/session-lookup.ts": "server/auth/sessions/live-session.ts",
    "server/auth/staff.ts": "server/auth/site-admins.ts",
    "server/auth/standing.ts": "server/auth/required-steps.ts",
    "server/auth/streams.ts": "server/auth/sessions/recheck-streams.ts",
    "server/auth/undo-log.ts": "server/auth/recovery/undo-log.ts",
    "server/auth/unsettled.ts": "server/auth/recovery/unsettled-accounts.ts",
    "server/auth/ways-in.ts": "server/auth/login-methods.ts",
    "server/platform/accept-language.ts": "server/platform/i18n/accept-language.ts",
    "server/platform/brand.ts": "server/platform/email/text-color.ts",
    "server/platform/cascade.ts": "server/account/cascade/cascade.ts",
    "server/platform/create-worker.ts": "server/platform/worker/create-worker.ts",
    "server/platform/email/mailbox.ts": "app/routes/dev/mailbox.server.ts",
    "server/platform/foreign-keys.ts": "server/account/cascade/foreign-keys.ts",
    "server/platform/free-plan.ts": "server/free-plan/host.ts",
    "server/platform/i18n.ts": "server/platform/i18n/language.ts",
    "server/platform/image.ts": "server/profile/image.ts",
    "server/platform/json.ts": "server/platform/outbox/json.ts",
    "server/platform/r2.ts": "app/lib/forms/stream-to-r2.server.ts",
    "server/platform/scheduled-jobs.ts": "server/platform/outbox/scheduled-jobs.ts",
    "server/platform/shared-reads.ts": "server/platform/worker/shared-reads.ts",
    "server/platform/tests/image.test.ts": "server/profile/tests/image.test.ts",
  }),
  { from: "app/lib/notice.server.ts", names: { confirm: "redirectWithFlash" } },
  { from: "server/platform/db.ts", names: { holds: "isTrueInD1" } },
  { from: "server/auth/actor.ts", names: { Actor: "Caller" } },
  {
    from: "server/auth/credentials.ts",
    names: { additions: "credentials", Addition: "CredentialType", Added: "StoredCredential" },
  },
  {
    from: "server/auth/guards.ts",
    names: {
      USERS_OWN: "NO_IMPERSONATION",
      wayInProcedure: "recentMfaProcedure",
      wayOutProcedure: "recentVerifiedProcedure",
    },
  },
  { from: "app/components/arrival.tsx", names: { useSearchWithEmail: "useArrival" } },
  {
    from: "server/sso/joining.ts",
    to: "server/orgs/admission.ts",
    names: { directories: "directories" },
  },
  { from: "server/auth/login-methods.ts", names: { WaysIn: "LoginMethods" } },
  { from: "server/auth/required-steps.ts", names: { hold: "requiredSteps", Hold: "RequiredStep" } },
  { from: "server/auth/second-factor.ts", names: { isProtected: "hasTwoFactors" } },
  {
    from: "app/lib/api.server.ts",
    to: "app/lib/read-form.server.ts",
    names: { readJson: "readJson" },
  },
  {
    from: "server/platform/env.ts",
    to: "server/platform/http/hosts.ts",
    names: { isLoopback: "isLoopback", hasPublicHost: "hasPublicHost" },
  },
  {
    from: "server/auth/actor.ts",
    to: "server/auth/sessions/caller.ts",
    names: { Caller: "Caller" },
  },
  {
    from: "server/auth/cookies.ts",
    to: "server/auth/login/result.ts",
    names: { SignedIn: "SignedIn" },
  },
  {
    from: "server/auth/sign-in.ts",
    to: "server/auth/login/result.ts",
    names: { SignIn: "SignIn" },
  },
  {
    from: "server/auth/required-steps.ts",
    to: "server/auth/site-admins.ts",
    names: { staffRows: "siteAdmins" },
  },
  {
    from: "server/auth/site-admins.ts",
    to: "server/admin/admins.ts",
    names: { staffProcedure: "adminProcedure" },
  },
  {
    from: "server/auth/tenancy.ts",
    to: "server/orgs/login-rules.ts",
    names: { orgLoginRules: "orgLoginRules", OrgLoginRule: "OrgLoginRule" },
  },
];

/** Settings of cruz.config.ts that no longer exist, each with a sentence for an owner who had set it. */
export const REMOVED_SETTINGS: Record<string, string> = {
  // 0.4.0
  "throttle.emailCodeOverall": "Emailed codes are now too long to need it.",
};
