import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  public: [
    route("auth/magic-link", "routes/magic-links/request.tsx"),
    route("auth/magic-link/:token", "routes/magic-links/verify.tsx"),
  ],
} satisfies FeatureRoutes;
