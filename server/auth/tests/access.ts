import { anyone, signedIn } from "#test/access.ts";
import { PASSWORD } from "#test/client.ts";

const token = "unknown";

export const access = {
  "auth.register": anyone({ email: "new@example.com", password: PASSWORD }),
  "auth.login": anyone({ email: "nobody@example.com", password: PASSWORD }, "INVALID_CREDENTIALS"),
  "auth.reauthenticate": { ...signedIn({ password: PASSWORD }), jwt: "NOT_SIGNED_IN" },
  "auth.logout": signedIn(),
  "auth.session": signedIn(),
  "auth.whoAmI": signedIn(),
  "auth.verifyEmail": anyone({ token }, "INVALID_TOKEN"),
  "auth.resendVerification": signedIn(),
  "auth.requestPasswordReset": anyone({ email: "nobody@example.com" }),
  "auth.resetPassword": anyone({ token, newPassword: PASSWORD }, "INVALID_TOKEN"),
  "auth.checkLink": anyone({ token, purpose: "verify-email" }),
  "auth.listKeepable": anyone({ token, purpose: "undo" }),
  "auth.listResetLosses": anyone({ token }),
  "auth.isOwnLink": signedIn({ token, purpose: "verify-email" }),
  "auth.reclaim": anyone({ token }, "INVALID_TOKEN"),
  "session.replaceToken": { ...signedIn(), jwt: "NOT_SIGNED_IN" },
  "auth.issueTokens": { ...signedIn(), jwt: "NOT_SIGNED_IN" },
  "auth.refreshToken": anyone({ refreshToken: token }, "INVALID_TOKEN"),
  "session.list": signedIn(),
  "session.revoke": signedIn(({ sessionId }) => ({ sessionId }), "NOT_FOUND"),
  "session.revokeOthers": signedIn(),
  "audit.list": signedIn(),
};
