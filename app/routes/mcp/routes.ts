import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  private: [route("oauth/authorize", "routes/mcp/consent.tsx")],
  settings: [route("connected-apps", "routes/mcp/settings.tsx")],
} satisfies FeatureRoutes;
