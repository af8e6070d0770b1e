import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  public: [
    route("auth/oauth/:provider", "routes/oauth/start.tsx"),
    route("auth/oauth/:provider/callback", "routes/oauth/callback.tsx"),
    route("auth/oauth/:provider/finish/:token?", "routes/oauth/finish.tsx"),
  ],
  settings: [route("connections", "routes/oauth/settings.tsx")],
} satisfies FeatureRoutes;
