import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

// Most pages under /orgs/:slug are in app/routes.ts, where other features add theirs.
export default {
  public: [route("invitations/:token", "routes/orgs/invitation.tsx")],
  private: [
    route("orgs/new", "routes/orgs/new.tsx"),
    route("orgs/switch", "routes/orgs/switch.tsx"),
    route("deleted-orgs", "routes/orgs/deleted.tsx"),
    route("admin/users/:userId/organizations", "routes/orgs/stranded.tsx"),
  ],
  organization: [route("members/role", "routes/orgs/change-role.tsx")],
} satisfies FeatureRoutes;
