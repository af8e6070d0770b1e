import { index, layout, route, type RouteConfig } from "@react-router/dev/routes";

/** Open to anyone. A page belongs here only if a stranger may see it. */
const publicRoutes = [
  layout("routes/public-layout.tsx", [
    index("routes/home.tsx"),
    route("auth/register", "routes/auth/register.tsx"),
    route("auth/login", "routes/auth/login.tsx"),
    route("auth/logout", "routes/auth/logout.ts"),
    route("auth/forgot-password", "routes/auth/forgot-password.tsx"),
    route("auth/reset-password/:token", "routes/auth/reset-password.tsx"),
    route("auth/verify-email/:token", "routes/auth/verify-email.tsx"),
    route("dev/emails", "routes/dev/emails.tsx"),
  ]),
  route("api/dev/emails", "routes/dev/emails-api.ts"),
  route("*", "routes/not-found.tsx"),
];

/** Everything else. The layout's middleware runs before each loader and action under it. */
const privateRoutes = [
  route("dashboard", "routes/dashboard.tsx"),
  route("auth/verify-email", "routes/auth/awaiting-verification.tsx"),
  route("settings", "routes/settings/layout.tsx", [
    index("routes/settings/index.ts"),
    route("profile", "routes/settings/profile.tsx"),
    route("sessions", "routes/settings/sessions.tsx"),
    route("activity", "routes/settings/activity.tsx"),
  ]),
];

export default [
  ...publicRoutes,
  layout("routes/private-layout.tsx", privateRoutes),
] satisfies RouteConfig;
