import { defineWords } from "../words.ts";

export const m = defineWords("magic-links", {
  yourLoginLink: "Your login link",
  mailBody: "Someone asked to log in with this email address.",
  logIn: "Log in",
  mailButton: "Log in",
  mailFootnote: "The link works once, for {duration}. If it was not you, ignore this email.",
  linkSent: "A link is on its way. It works for 10 minutes.",
  title: "Log in by email",
  signingUpAs: "You are logging in as {email}. That makes a new account.",
  description: "We will send a link that logs you in, or signs you up.",
  sendLoginLink: "Send login link",
  getNewLink: "Get a new link",
  finishLoggingIn: "Finish logging in",
  loggingInAs: "You are logging in as {email}.",
  emailLink: "Email link",
  on: "On",
  wayExplained: "A link in your inbox always logs you in.",
  emailMeLinkInstead: "Email me a link instead",
  "activity:magic-link.requested": "Login link requested",
  "login:magic-link": "emailed link",
  useNewestLink:
    "Too many links were asked for. Use the newest one in your inbox, or try again later.",
});
