import { optIn, positive, section } from "../platform/config/fields.ts";

export const scimSettings = {
  sections: {
    scim: section({
      enabled: optIn,
      maxUsers: positive.default(100_000),
      maxGroups: positive.default(10_000),
      callsPerHour: positive.default(250_000),
    }),
  },
};
