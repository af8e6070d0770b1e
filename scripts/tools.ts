// All that the `cruz` commands use of your app. If you move one of these files, correct its line.
import type { Tools } from "cruz";

export default {
  config: () => import("../cruz.config.ts"),
  app: () => import("#server/app.ts"),
  declared: () => import("#server/env.ts"),
  features: () => import("#server/features.ts"),
  extensions: () => import("#server/platform/extensions.ts"),
  owners: () => import("#server/platform/row-security/owners.ts"),
  userData: () => import("#server/auth/user-data.ts"),
  settings: () => import("#server/platform/env.ts"),
  hosts: () => import("#server/platform/http/hosts.ts"),
  expectations: () => import("#server/platform/http/expectations.ts"),
  vault: () => import("#server/platform/vault.ts"),
  alarm: () => import("#server/platform/outbox/alarm.ts"),
  relay: () => import("#server/platform/outbox/relay.ts"),
  email: () => import("#server/platform/email/template.ts"),
  emailAvailability: () => import("#server/auth/login/email-availability.ts"),
  events: () => import("#server/auth/events.ts"),
  fields: () => import("#server/auth/fields.ts"),
  credentials: () => import("#server/auth/credentials.ts"),
  passwords: () => import("#server/auth/passwords.ts"),
  schema: () => import("#server/auth/schema.ts"),
  sessionCache: () => import("#server/auth/sessions/cache.ts"),
} satisfies Tools;
