import { defineWords } from "../words.ts";

// Apart from "components", which the login page loads.
export const m = defineWords("forms", {
  toGoOnWith: "To go on with “{action}”, show that this is your account.",
  cancelled: "Cancelled. Nothing was changed.",
  notDoneYet: "That has not been done yet. Check it, and send it again.",
  namedNotDoneYet: "That has not been done yet. To finish, press “{action}” again.",
  logInFirst: "You had been logged out, so that was not done. Log in to go back to it.",
  stepFirst: "That was not done, because this comes first. You can go back to it afterwards.",
  tooLongToKeep:
    "You must log in or finish a step first, and your text is too long to keep meanwhile. Copy it, and then reload the page.",
  loginLosesText: "Your text is too long to keep during a login on another page.",
  typeItAgain: "Thank you. Now type this again, since we do not keep passwords.",
  onlyTakesForms: "That address is not a page, so nothing was done.",
  nothingChanged: "Nothing was changed.",
});
