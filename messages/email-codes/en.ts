import { defineWords } from "../words.ts";

export const m = defineWords("email-codes", {
  yourLoginCode: "Your login code",
  mailBody: "Type this code where you asked for it. Never tell it to anyone.",
  mailFootnote: "It works once, for {duration}. If it was not you, ignore this email.",
  codeIsDead: "That code no longer works. Ask for a new one.",
  wrongCode:
    "That code is wrong. Use the one in the newest email. After five wrong tries, get a new code.",
  enterTheCode: "Enter the code.",
  title: "Log in with a code",
  description: "We will email a code that logs you in, or signs you up.",
  sendCode: "Send a code",
  sendCodeInstead: "Send a code instead",
  emailMeCode: "Email me a code instead",
  enterYourCode: "Enter your code",
  sentTo: "Use the code that we sent to {email}.",
  code: "Code",
  logIn: "Log in",
  getNewCode: "Get a new code",
  emailedCode: "Emailed code",
  on: "On",
  wayExplained: "A code in your inbox always logs you in.",
  "activity:email-code.requested": "Login code requested",
  "login:email-code": "emailed code",
});
