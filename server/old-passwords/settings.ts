import { enabled, section } from "../platform/config/fields.ts";

export const oldPasswordsSettings = {
  sections: { oldPasswords: section({ enabled }) },
};
