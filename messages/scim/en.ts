import { defineWords } from "../words.ts";

export const m = defineWords("scim", {
  tab: "Directory",
  title: "Directory (SCIM)",
  tokensTitle: "Connection",
  tokensDescription:
    "Give your identity provider this URL and a token. It then says who works here, and whoever leaves loses access at once. Only the people that it lists can join by logging in.",
  "org-activity:scim.token-created:detailed": "{actor} created the SCIM token {detail}",
  "org-activity:scim.token-revoked:detailed": "{actor} revoked the SCIM token {detail}",
  "org-activity:scim.token-ended:detailed":
    "The SCIM token {detail} stopped working, after a change to its maker’s account or role",
  "org-activity:scim.group-role-set": "{actor} made the group {target} give the role {role}",
  "org-activity:scim.group-role-removed": "{actor} made the group {target} give no role",
  url: "SCIM URL",
  copyItNow: "Copy this token now",
  shownOnce:
    "It is not shown again. To replace an older token, enter this one at your provider, and then revoke the older one.",
  createToken: "Create a token",
  madeBy: "Made by {email}",
  madeByNobody: "Made by a former member",
  lastUsed: "Last used {time}",
  notUsedYet: "Not used yet",
  ended: "Stopped working",
  revoke: "Revoke",
  revokeNamed: "Revoke {prefix}",
  isRevoked: "The token is revoked.",
  noSuchToken: "That token was revoked already, or does not exist.",
  quotaTokens: "SCIM tokens",
  tokenNamed: "SCIM token {prefix}",
  usersTitle: "People ({count})",
  noUsersYet: "Your provider has not sent anyone yet.",
  noMatches: "No username starts with that.",
  search: "Search by username",
  inactive: "Deactivated",
  loggedIn: "Last logged in {time}",
  neverLoggedIn: "Has an account. No single sign-on since the directory listed them.",
  groupsTitle: "Groups ({count})",
  groupsDescription:
    "When a member’s groups change, they get the highest role among them, or the role of new members if none has one. An owner’s role never changes.",
  noGroupsYet: "Your provider has not sent any group yet.",
  noRole: "No role",
  roleSaved:
    "The group “{name}” now gives the role of {role}. The roles of a large group take a few minutes to change.",
  noSuchGroup: "That group does not exist.",
  unknownRole: "Choose one of these roles: {list}.",
  callsTitle: "Last calls",
  callsDescription: "The newest 25 that succeeded, and the newest 25 that failed.",
  noCallsYet: "Your provider has not called yet.",
  notInDirectory:
    "Your organisation’s directory does not list you as active. Ask its admin to assign you to this app.",
  createdNotice:
    "A SCIM token was created with your account. It lets an identity provider remove members of your organisation.",
  mailSubject: "Your organisation’s directory has changed",
  mailAdvice: "If you did not expect this, check the directory now.",
  openDirectory: "Open the directory",
  ownerRemoved:
    "Your identity provider has deactivated the owner {email}, who is no longer a member",
  "area:scim": "Directory",
  "activity:scim-token.created": "SCIM token created",
  "org-activity:scim.token-created": "{actor} created a SCIM token",
  "org-activity:scim.token-revoked": "{actor} revoked a SCIM token",
  "org-activity:scim.token-ended":
    "A SCIM token has stopped working, because its maker’s password changed, their account was recovered or deleted, or they are no longer an owner. Nobody is added or removed until the provider has a new one",
  "org-activity:scim.group-mapped": "{actor} changed the role that the group {detail} gives",
  "org-activity:scim.user-added": "The directory added {target}",
  "org-activity:scim.user-updated": "The directory updated {target}",
  "org-activity:scim.user-deactivated": "The directory deactivated {target}",
  "org-activity:scim.user-reactivated": "The directory reactivated {target}",
  "org-activity:scim.user-deleted": "The directory deleted {target}",
  "org-activity:scim.group-added": "The directory added the group {detail}",
  "org-activity:scim.group-updated": "The directory changed the group {detail}",
  "org-activity:scim.group-deleted": "The directory deleted the group {detail}",
  "org-activity:scim.member-removed": "The directory removed {target} from the organisation",
  "org-activity:scim.role-changed": "The directory changed the role of {target} to {role}",
  "org-activity:scim.role-rejected":
    "The directory could not change the role of {target}: {detail}",
  isDeactivated:
    "The organisation’s directory lists this person as deactivated. Reactivate them at the identity provider, or have an owner revoke every SCIM token.",
  unmatched: "Matches no member yet",
  tokensOfMembership: {
    one: "{count} SCIM token (the identity provider cannot add or remove members with it)",
    other: "{count} SCIM tokens (the identity provider cannot add or remove members with them)",
  },
  revokeWarning: "Revoke the token {prefix}…? This cannot be undone.",
  revokeLiveWarning: "A provider that uses it can no longer add or remove anyone.",
  revokeLastWarning:
    "It is the last one, so the directory will no longer decide who can join by logging in.",
  yesRevoke: "Yes, revoke it",
  roleCleared:
    "The group “{name}” now gives no role. The roles of a large group take a few minutes to change.",
  roleUnchanged: "You chose no new role for “{name}”, so nothing was changed.",
});
