import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  public: [
    route("auth/sso", "routes/sso/find.tsx"),
    route("auth/sso/:orgId", "routes/sso/start.tsx"),
    route("auth/sso/:orgId/callback", "routes/sso/callback.tsx"),
    route("auth/sso/:orgId/finish/:token?", "routes/sso/finish.tsx"),
  ],
  private: [route("auth/confirm/:token?", "routes/sso/confirm.tsx")],
  settings: [route("sso", "routes/sso/links.tsx")],
  organization: [route("sso", "routes/sso/settings.tsx")],
} satisfies FeatureRoutes;
