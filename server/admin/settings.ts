import { enabled, section } from "../platform/config/fields.ts";

export const adminSettings = {
  sections: { admin: section({ enabled }) },
};
