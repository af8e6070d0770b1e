import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  settings: [route("passkeys", "routes/passkeys/settings.tsx")],
} satisfies FeatureRoutes;
