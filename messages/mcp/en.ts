import { defineWords } from "../words.ts";

export const m = defineWords("mcp", {
  title: "Connected apps",
  tab: "Connected apps",
  description:
    "AI assistants and other apps that can act as you. Changing your password or email, or adding a second step to your login, disconnects them all.",
  noAppYet: "You have not connected any app.",
  connectTitle: "Connect an assistant",
  howToConnect:
    "In the assistant, add an MCP server with this URL. It then sends you here to say what it may do.",
  connectedOn: "Connected {time}",
  lastUsed: "Last used {time}",
  notUsedYet: "Not used yet",
  isShutOut:
    "It does not work in {orgName}, which requires its own login. Log in that way, and connect it again for that organisation only.",
  revoke: "Revoke",
  revokeNamed: "Revoke {name}",
  isRevoked: "The app no longer has access.",
  noSuchApp: "That app is not connected.",
  consentTitle: "Connect an app?",
  wouldActAs: "It would act as you, {email}.",
  callsItself: "It calls itself",
  publishedBy: "Published by",
  sendsYouTo: "You go back to",
  uncheckedWarning:
    "We have not checked this app, and any app can use any name. Allow it only if you have just asked it to connect, and you know where you go back to.",
  localWarning:
    "This is a program on your own computer, and any program can use any name. Allow it only if you have just asked it to connect.",
  itMay: "It may",
  allow: "Allow",
  deny: "Deny",
  chooseAScope: "Choose at least one thing that the app may do, or deny it.",
  returningTitle: "Returning to the app",
  youCanClose: "Once the app has opened, you can close this page.",
  goBackTo: "Go back to {place}",
  cannotConnectTitle: "This app cannot connect",
  appSentBadRequest: "The app’s request is not valid: {problem}",
  unknownClient: "We do not know this app. Remove this server from the app, and add it again.",
  badDocument: "We could not read the app’s description. {cause}",
  wrongRedirect: "The app asked us to send you to a URL that it has not registered.",
  requestExpired: "This request has expired. Start again in the app.",
  quotaApps: "connected apps",
  connectedNotice: "An app was connected to your account, and can now act as you.",
  replayedNotice:
    "Someone used an old token of one of your connected apps, so we disconnected that app. The token may have been stolen. To go on using the app, connect it again.",
  onlyForMcp: "This token works only at /mcp.",
  notAllowed: "The user has not allowed this app to do that.",
  readProfile: "Read your profile",
  writeProfile: "Change your profile",
  readOrganisations: "Read your organisations",
  readMembers: "Read the members of your organisations",
  "activity:connected-app.added": "App connected",
  "activity:connected-app.revoked": "App disconnected",
  "activity:connected-app.replayed": "App disconnected, because an old token was used again",
  "activity:connected-app.abandoned": "Unused app disconnected, to make room for a new one",
  "area:connectedApp": "Connected apps",
  noSuchOrganisation: "You are not a member of that organisation.",
  onlyInItsOrganisation:
    "This app was allowed to act in one organisation only, and this is another.",
  actsIn: "Organisations that it may act in",
  actsInHint:
    "If yours requires single sign-on, choose it here. The app can then do nothing outside it, not even read your profile.",
  anyOrganisation: "Any that allows it",
  appNamed: "Connected app “{name}”",
  appsOfMembership: {
    one: "{count} connected app (assistant) limited to the organisation",
    other: "{count} connected apps (assistants) limited to the organisation",
  },
  chooseAnOrgScope:
    "An app that is limited to an organisation can do nothing outside it. Choose something that it may do there, or do not limit it.",
  revokeWarning:
    "Revoke “{name}”? It loses access at once. To use it again, you must connect it again from the app.",
  yesRevoke: "Yes, revoke it",
});
