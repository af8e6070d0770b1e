import { enabled, limit, MINUTE, positive, section } from "../platform/config/fields.ts";

export const apiKeysSettings = {
  sections: { apiKeys: section({ enabled }) },
  throttle: { callsPerApiKey: limit(600, MINUTE) },
  quotas: { apiKeys: positive.default(25) },
};
