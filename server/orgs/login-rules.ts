// The extension point for an organisation that makes its members log in its own way.
import type { SQL } from "drizzle-orm";
import type { LoginRule } from "../auth/tenancy.ts";
import type { EmailContent } from "../platform/email/template.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface OrgLoginRule extends LoginRule {
  /** The condition that the rule of `orgId` would leave out a row of `identities`. */
  isGuest(orgId: string): SQL;
  refusal(orgId: string): Error;
  /** For the members whom the rule has begun to cover. */
  requiredEmail: (org: { orgId: string; orgName: string }) => EmailContent;
}

export const orgLoginRules = new ExtensionPoint<OrgLoginRule>({ onlyOne: "orgLoginRules" });
