import { oldHashes } from "../auth/passwords.ts";
import { defineFeature } from "../platform/extensions.ts";
import { oldPasswordsVariables } from "./variables.ts";

const check = oldHashes.add(async (password, hash, container) => {
  try {
    return (await import("./verify.ts")).verify(
      password,
      hash,
      container.settings.FIREBASE_SIGNER_KEY,
    );
  } catch (error) {
    // Any other answer than "wrong password" would tell a stranger that the account exists.
    container.logError("old_password.failed", error);
    return false;
  }
});

export const oldPasswordsFeature = defineFeature((config) => ({
  extensions: config.oldPasswords.enabled ? [check] : [],
  variables: oldPasswordsVariables,
}));
