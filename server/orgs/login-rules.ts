// The extension point for an organisation that makes its members log in its own way.
import type { SQL } from "drizzle-orm";
import type { LoginRule } from "../auth/tenancy.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface OrgLoginRule extends LoginRule {
  /** The condition that the rule of `orgId` would leave out a row of `identities`. */
  isGuest(orgId: string): SQL;
  refusal(orgId: string): Error;
}

export const orgLoginRules = new ExtensionPoint<OrgLoginRule>({ onlyOne: "orgLoginRules" });
