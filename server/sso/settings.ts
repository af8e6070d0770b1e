import { z } from "zod";
import { optIn, positive, section } from "../platform/config/fields.ts";

export const ssoSettings = {
  sections: {
    sso: section({
      enabled: optIn,
      domainsReplaceInviteCode: z.boolean().default(false),
      signUpsPerHour: positive.default(2000),
      loginsPerMinute: positive.default(100),
    }),
  },
};
