import { attempt, pick } from "#test/ownership/actor.ts";

export const often = [
  "account.removePassword",
  "account.changePassword",
  "account.changeEmail",
  "account.changeEmail, and confirm it",
  "account.confirmEmailChange",
  "account.delete",
  "account.undo",
];

async function confirm(actor) {
  const token = await actor.link("change-email");
  // The owner uses the page, which asks for the account too. The stranger needs no page.
  if (actor.isOwner && !(await actor.isOwnLink("change-email", token))) return;
  await actor.api.account.confirmEmailChange.mutate({ token });
}

export const moves = {
  async "account.changePassword"(actor) {
    const newPassword = actor.newPassword();
    await actor.api.account.changePassword.mutate({ currentPassword: actor.password, newPassword });
    actor.learnPassword(newPassword);
    await actor.world.expectCopiesDead(actor);
  },
  async "account.addPassword"(actor) {
    const newPassword = actor.newPassword();
    await actor.api.account.addPassword.mutate({ newPassword });
    actor.learnPassword(newPassword);
  },
  "account.removePassword": ({ api }) => api.account.removePassword.mutate(),
  "account.changeEmail": ({ api, inboxes, world }, number) =>
    api.account.changeEmail.mutate({
      newEmail: pick([...world.owner.inboxes, ...inboxes], number),
    }),
  async "account.changeEmail, and confirm it"(actor, number) {
    await actor.api.account.changeEmail.mutate({ newEmail: pick(actor.inboxes, number) });
    await confirm(actor);
  },
  "account.confirmEmailChange": confirm,
  "account.cancelEmailChange": ({ api }) => api.account.cancelEmailChange.mutate(),
  async "account.undo"(actor, number) {
    if (actor.isOwner) return actor.world.undoAlarms();
    const newPassword = actor.newPassword();
    const token = pick(await actor.links("undo"), number) ?? "none";
    if (await attempt(actor.api.account.undo.mutate({ token, newPassword })))
      actor.learnPassword(newPassword);
  },
  /** The owner says "This was me" only while every change was. */
  async "account.confirmItWasMe"(actor, number) {
    if (actor.isOwner && (actor.world.alarms.length > 0 || actor.world.hasRecovered)) return;
    const token = pick(await actor.links("undo"), number) ?? "none";
    await actor.api.account.confirmItWasMe.mutate({ token });
  },
  "account.setLanguage": ({ api }) => api.account.setLanguage.mutate({ locale: "en" }),
  "account.delete": ({ api }) => api.account.delete.mutate(),
  "account.cancelDeletion": ({ api }) => api.account.cancelDeletion.mutate(),
};
