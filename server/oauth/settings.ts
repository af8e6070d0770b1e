import { enabled, section } from "../platform/config/fields.ts";

export const oauthSettings = {
  sections: { oauth: section({ enabled }) },
};
