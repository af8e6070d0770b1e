import { index, route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  publicEndpoints: [route("auth/stop-impersonating", "routes/admin/stop-impersonating.ts")],
  private: [
    route("admin", "routes/admin/layout.tsx", [
      index("routes/admin/users.tsx"),
      route("users/:userId", "routes/admin/user.tsx"),
      route("jobs", "routes/admin/jobs.tsx"),
    ]),
  ],
} satisfies FeatureRoutes;
