import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  organization: [
    route("directory", "routes/scim/directory.tsx"),
    route("directory/role", "routes/scim/group-role.tsx"),
  ],
} satisfies FeatureRoutes;
