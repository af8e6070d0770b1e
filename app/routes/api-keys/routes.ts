import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  settings: [route("api-keys", "routes/api-keys/settings.tsx")],
} satisfies FeatureRoutes;
