import { PASSWORD } from "#test/client.ts";

export async function moveAddress(app, { api }, newEmail) {
  await api.account.changeEmail.mutate({ newEmail });
  await api.account.confirmEmailChange.mutate({
    token: await app.linkToken(newEmail, "change-email"),
  });
}

/** Verifies as an app's own front end might: from a device that has never been in the account. */
export async function verifyElsewhere(app, email) {
  const token = await app.linkToken(email, "verify-email");
  await app.client().api.auth.verifyEmail.mutate({ token });
}

export function changePassword({ api }, newPassword = PASSWORD, currentPassword = PASSWORD) {
  return api.account.changePassword.mutate({ currentPassword, newPassword });
}

export async function resetPassword(app, email, newPassword = PASSWORD) {
  await app
    .client()
    .api.auth.resetPassword.mutate({ token: await app.resetLink(email), newPassword });
}

/** Uses the newest undo link that the address has got. */
export async function undoLast(app, email, newPassword = PASSWORD) {
  await app
    .client()
    .api.account.undo.mutate({ token: await app.linkToken(email, "undo"), newPassword });
}
