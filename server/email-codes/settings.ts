import { DAY, enabled, limit, section } from "../platform/config/fields.ts";

export const emailCodesSettings = {
  sections: { emailCodes: section({ enabled }) },
  throttle: { emailCodePerAddress: limit(10, DAY) },
};
