import { anyone, recentlySignedIn, signedIn } from "#test/access.ts";
import { NO_INBOX_LOGINS } from "#test/app.ts";
import { PASSWORD } from "#test/client.ts";

export const access = {
  "account.setLanguage": signedIn({ locale: "en" }),
  "account.changePassword": recentlySignedIn({
    currentPassword: PASSWORD,
    newPassword: "NewSecret2",
  }),
  "account.addPassword": recentlySignedIn({ newPassword: PASSWORD }, "FORBIDDEN"),
  "account.removePassword": recentlySignedIn(
    undefined,
    Object.keys(NO_INBOX_LOGINS).length > 0 ? undefined : "LAST_WAY_IN",
  ),
  "account.changeEmail": recentlySignedIn({ newEmail: "new@example.com" }),
  "account.confirmEmailChange": anyone({ token: "unknown" }, "INVALID_TOKEN"),
  "account.pendingEmailChange": signedIn(),
  "account.listLosses": signedIn(),
  "account.cancelEmailChange": signedIn(),
  "account.undoPreview": anyone({ token: "unknown" }),
  "account.undo": anyone({ token: "unknown", newPassword: PASSWORD }, "INVALID_TOKEN"),
  "account.confirmItWasMe": anyone({ token: "unknown" }, "INVALID_TOKEN"),
  "account.export": recentlySignedIn(),
  "account.checkExport": recentlySignedIn(),
  "account.delete": recentlySignedIn(),
  "account.cancelDeletion": signedIn(),
};
