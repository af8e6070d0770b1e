import { z } from "zod";
import { enabled, HOUR, limit, section } from "../platform/config/fields.ts";

export const twoFactorSettings = {
  sections: {
    twoFactor: section({
      enabled,
      required: z.enum(["nobody", "admins", "everyone"]).default("nobody"),
    }),
  },
  throttle: { secondFactorPerAccount: limit(10, HOUR) },
};
