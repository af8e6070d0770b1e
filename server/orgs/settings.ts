import { z } from "zod";
import { enabled, HOUR, limit, positive, section } from "../platform/config/fields.ts";

export const orgsSettings = {
  sections: {
    organizations: section({ enabled, invitationsReplaceInviteCode: z.boolean().default(false) }),
  },
  throttle: { invitationsPerUser: limit(50, HOUR) },
  quotas: {
    ownedOrganizations: positive.default(100),
    memberships: positive.default(500),
    organizationChangesPerHour: positive.default(1000),
  },
};
