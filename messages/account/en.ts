import { defineWords } from "../words.ts";

export const m = defineWords("account", {
  confirmSubject: "Confirm your new email address",
  confirmBody: "Someone asked to move their account to this email address.",
  confirmThisAddress: "Confirm this email address",
  confirmFootnote: "{lasts} If it was not you, do not use it.",
  movingSubject: "Your email address is about to change",
  movingBody:
    "Your account moves to a new email address once that is confirmed. Your account settings show which.",
  movingAdvice: "If it was not you, recover your account now, which stops the move.",
  recoverYourAccount: "Recover your account",
  movedSubject: "Your email address was changed",
  movedBody:
    "Your account now uses another email address, and you can no longer log in with this one.",
  contactUs: "If it was not you, contact us at once.",
  undoneSubject: "The changes to your account were undone",
  undoneBody: "Your account has a new password, and everyone has been logged out.",
  undoneAdvice:
    "Your name, your picture and your other data were not changed back, and what was removed or replaced has not come back. Check your profile, your security settings, and who has access to what you share.",
  checkSecuritySettings: "Check your security settings",
  takenBackSubject: "Your account no longer uses this email address",
  takenBackBody:
    "Someone with access to its previous email address undid the move, and set a new password.",
  deletionSubject: "Your account will be deleted",
  deletionBody:
    "You are logged out everywhere. In {duration} your account and its data will be erased for good.",
  logInToKeepIt: "Log in to keep it",
  youHaveAPassword: "You have a password. To change it, give the current one.",
  passwordAdded: "A password was added.",
  noPassword: "That password does not exist.",
  passwordRemoved: "Your password was removed, and any other device has been logged out.",
  languageNotOffered: "That language is not offered.",
  "activity:account.changes-undone": "Account recovered with “This was not me”",
  "activity:account.deletion-requested": "Account deletion requested",
  "activity:account.deletion-cancelled": "Account deletion cancelled",
  "activity:email.change-requested": "Email change requested",
  "activity:email.change-cancelled": "Email change cancelled",
  "activity:email.changed": "Email changed",
  "activity:password.changed": "Password changed",
  "activity:password.added": "Password added",
  "activity:password.removed": "Password removed",
  undoneEarlier:
    "The links in our earlier emails no longer work. If an earlier change was not yours either, this link undoes all that they covered.",
  undoEarlierChanges: "Undo earlier changes too",
  keptSubject: "Your account will not be deleted",
  keptBody: "Someone logged in and cancelled the deletion of your account.",
  keptAdvice: "If it was not you, recover your account, and then delete it again.",
  undoNeedsSecondFactor:
    "This changes the email of an account that asks for a code at login. Enter a code to go on. If you did not set that up, use the link in the earlier email about that.",
  movedHereSubject: "Your account now uses this email address",
  movedHereBody:
    "We sent your old email address a link that undoes the move. For {duration}, whoever reads that inbox can use it to take your account. To end the link now, open it and choose “This was me”.",
  movedHereAdvice:
    "Also remove any login method that belongs with the old address, such as a work account at a provider.",
  "activity:account.change-confirmed": "Undo link ended with “This was me”",
  ifMovedUndo: "If it has moved already, use the link in the email that says so.",
  ifMovedContactUs: "If it has moved already, contact us at once.",
  pendingChangeTo: "The pending change of email to {email}",
  "credential:email.change-requested": "A pending change of email",
  alreadyYourEmail: "That is already your email address.",
  lossesHidden: "Possibly other sessions and access, which this login cannot see",
  erasedWithIt: "These will be erased with it:",
  moreErased: { one: "And {count} other", other: "And {count} others" },
  endedWithDeletion: "These have ended, and do not come back if you keep the account:",
});
