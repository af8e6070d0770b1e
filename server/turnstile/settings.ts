import { enabled, section } from "../platform/config/fields.ts";

export const turnstileSettings = {
  sections: { turnstile: section({ enabled }) },
};
