import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  public: [
    route("auth/email-code", "routes/email-codes/request.tsx"),
    route("auth/email-code/enter", "routes/email-codes/enter.tsx"),
  ],
} satisfies FeatureRoutes;
