import { enabled, section } from "../platform/config/fields.ts";

export const magicLinksSettings = {
  sections: { magicLinks: section({ enabled }) },
};
