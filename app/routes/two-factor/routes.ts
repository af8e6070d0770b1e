import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  public: [route("auth/two-factor", "routes/two-factor/challenge.tsx")],
  settings: [route("two-factor", "routes/two-factor/settings.tsx")],
} satisfies FeatureRoutes;
