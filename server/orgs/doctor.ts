import type { Config } from "../platform/config.ts";

/** What `npm run doctor` has to say about this feature, if anything. */
export function advise({ organizations }: Config, vars: Record<string, string>): string | void {
  const { enabled, invitationsReplaceInviteCode } = organizations;
  if (vars.REGISTRATION_INVITE_CODE && enabled && invitationsReplaceInviteCode)
    return "Any user can make an organisation and invite others, who then need no invite code.\nTo stop that, remove organizations.invitationsReplaceInviteCode from cruz.config.ts.";
}
