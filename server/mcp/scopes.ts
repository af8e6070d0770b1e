import { m } from "#messages/mcp/en.ts";
import type { Text } from "#messages/words.ts";

/** Scopes in words, for the consent page. It reads the scopes.ts of every folder in server/. */
export const SCOPES: Record<string, Text> = {
  // Yours go here, such as "notes:read": "Read your notes".
  "profile:read": m.readProfile,
  "profile:write": m.writeProfile,
  "org:read": m.readOrganisations,
  "member:read": m.readMembers,
};
