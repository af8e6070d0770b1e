import { defineWords } from "../words.ts";

export const m = defineWords("sign-in", {
  otherPasswordChanged:
    "The password of {email} is changed. You are still logged in as {otherEmail}, until you log in here.",
  sentNewLink: "We sent you a new link.",
  checkYourInbox: "Check your inbox",
  openLinkToGoOn: "To go on, open the link that we sent to {email}.",
  undoCancelsDeletion: "The deletion of your account is cancelled.",
  resendEmail: "Resend email",
  emailAddressChanged: "Your email address is changed.",
  getNewLink: "Get a new link",
  confirmNewAddress: "Confirm your new email address",
  someoneAskedToMove: "Someone asked to move their account to {email}.",
  logInWithOldAddress:
    "If it was you, log in with your old email address to finish. If not, close this page: nothing moves.",
  logInToConfirm: "Log in to confirm",
  fromNowOn: "From now on you will log in as {email}.",
  useThisAddress: "Use this email address",
  cookiesAreNeeded: "Cookies are needed",
  cookieNotKept: "Your browser did not keep the cookie that logs you in.",
  allowCookies: "Allow cookies for this site, and then log in again.",
  tryAgain: "Try again",
  resetLinkSent: "If that email address has an account, a link is on its way. Check your inbox.",
  resetYourPassword: "Reset your password",
  resetInstead: "Reset your password",
  resetExplained: "We will email you a link to choose a new one.",
  sendResetLink: "Send reset link",
  backToLogin: "Back to log in",
  logIn: "Log in",
  newPassword: "New password",
  accountReady: "Your account is ready.",
  createYourAccount: "Create your account",
  nameOptional: "Name (optional)",
  createAccount: "Create account",
  alreadyHaveAccount: "Already have an account?",
  passwordChanged: "Your password is changed. Log in with the new one.",
  chooseNewPassword: "Choose a new password",
  resetIsFor: "For {email}. It logs you out everywhere.",
  resetPassword: "Reset password",
  welcomeBack: "Welcome back. Your account will not be deleted.",
  accountBeingDeleted: "Your account is being deleted",
  keepMyAccount: "Keep my account",
  changesUndone:
    "Your account is recovered. Log in with your new password, and check your name and picture, which were not changed back.",
  deadUndoAdvice:
    "If the password has been reset or a change undone since, the link in the newest email about that undoes the same changes. Otherwise reset your password now. If you are still locked out, contact us.",
  takeAccountBack: "Recover your account",
  willLogInAs: "You will log in as {email}.",
  undoSetPassword: "Undo and set password",
  accountIsYours:
    "The account is yours now. Whoever signed up is logged out, and their password is gone. Set your own here.",
  emailAddressVerified: "Your email address is verified.",
  addressVerified: "Your email is verified",
  loggedInAs: "You are logged in as {verifiedAddress}.",
  continue: "Continue",
  resetShutsThemOut: "If you did not sign up, a password reset removes the access of whoever did.",
  resetThePassword: "Reset the password",
  verifyEmailAddress: "Verify your email address",
  confirmSignUp: "Confirm that you signed up as {email}.",
  verifyEmail: "Verify email",
  logInToVerify: "Log in to verify",
  useYourPassword:
    "Use the password that you chose. Any other login method verifies your email too, but removes that password.",
  wasItSomeoneElse: "Was it someone else?",
  takeAccountOver:
    "Reclaim the account. They are logged out, their password stops working, and nothing is deleted.",
  iDidNotSignUp: "I did not sign up",
  erasedOn: "It will be erased on {time}.",
  addressNowVerified:
    "Your email address is now verified. The account's old password and sessions were removed, in case a stranger made them. You can set a new password under Settings, Security.",
  whatToKeep: "What should stay?",
  addedOn: "Added {time}",
  undoExplained:
    "This sets a new password, logs your account out on every device, and removes any access that was added by the change in that email or later, even by you. It does not change back your name, your picture or other data, or bring back what was removed.",
  undoRemoves: "This will remove:",
  undoRemovesSecondFactor:
    "This will turn off the second step of your login (2FA). If it was you who turned it on, turn it on again after you log in.",
  keepExplained: "Whatever is not ticked is removed. Keep only what you recognise.",
  wasItYou: "Was it you?",
  endLinkExplained:
    "Then end this link, so that nobody else who reads this inbox can use it. Your account stays as it is.",
  thisWasMe: "This was me",
  linkEnded: "Thank you. The change stands, and that link can no longer undo it.",
  oldInboxCanUndo:
    "For {duration}, whoever reads your old inbox can undo this and take your account. To stop that, open the link that we send there and choose “This was me”.",
  isThisYourAccount: "Did you make this account?",
  unsettledExplained:
    "{email} was verified on a device that was not logged in, so someone else may have made this account.",
  logInToKeep: "Log in to keep it",
  useItsPassword:
    "Use its password, or another login method that you added. Everything stays as it is, and we ask only once.",
  yesItIsMine: "Yes, it is mine",
  accountSettled: "Thank you. Your account stays as it is.",
  takeUnsettledOver:
    "Reclaim the account. Its password, other login methods, second factor and keys are removed, everyone is logged out, and it loses access to anything that it shares with other people.",
  forgotItsPassword: "I forgot the password",
});
