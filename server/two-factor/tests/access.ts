import { anyone, recentlySignedIn, signedIn } from "#test/access.ts";

export const access = {
  "twoFactor.status": signedIn(),
  "twoFactor.begin": recentlySignedIn(),
  "twoFactor.confirm": recentlySignedIn({ code: "123456" }, "INVALID_CODE"),
  "twoFactor.regenerateRecoveryCodes": recentlySignedIn(undefined, "NOT_FOUND"),
  "twoFactor.disable": recentlySignedIn(undefined, "NOT_FOUND"),
  "twoFactor.verify": anyone({ challenge: "unknown", code: "123456" }, "INVALID_TOKEN"),
};
