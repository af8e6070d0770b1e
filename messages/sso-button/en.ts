import { defineWords } from "../words.ts";

// Apart from the rest, so that the login page does not load all of those.
export const m = defineWords("sso-button", {
  continueWithSso: "Continue with SSO",
});
