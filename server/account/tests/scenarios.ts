import { sql } from "drizzle-orm";
import { credentials } from "#server/auth/credentials.ts";
import { DAY } from "#test/app.ts";
import { PASSWORD } from "#test/client.ts";
import { asNewUser, type Scenarios } from "#test/scenario.ts";
import { query } from "#test/storage.ts";
import { changePassword, moveAddress } from "./changes.ts";

export const scenarios: Scenarios = {
  "account.setLanguage": asNewUser((api) => api.account.setLanguage.mutate({ locale: "en" })),
  async "account.changePassword"(app) {
    const ann = await app.logIn((await app.signUp()).email);
    return () =>
      ann.api.account.changePassword.mutate({
        currentPassword: PASSWORD,
        newPassword: "NewSecret2",
      });
  },
  async "account.addPassword"(app) {
    const { api, id } = await app.signUp({ isVerified: true });
    await query("update identities set password_hash = null where id = ?", id);
    return () => api.account.addPassword.mutate({ newPassword: PASSWORD });
  },
  async "account.removePassword"(app) {
    const ann = await app.signUp({ isVerified: true });
    app.replace(credentials.add({ action: "none", remove: () => [], canLogIn: () => sql`true` }));
    return () => ann.api.account.removePassword.mutate();
  },
  "account.changeEmail": asNewUser((api, { email }) =>
    api.account.changeEmail.mutate({ newEmail: `new-${email}` }),
  ),
  async "account.confirmEmailChange"(app) {
    const ann = await app.signUp();
    await ann.api.account.changeEmail.mutate({ newEmail: `new-${ann.email}` });
    const token = await app.linkToken(`new-${ann.email}`, "change-email");
    return () => ann.api.account.confirmEmailChange.mutate({ token });
  },
  "account.pendingEmailChange": asNewUser((api) => api.account.pendingEmailChange.query()),
  async "account.cancelEmailChange"(app) {
    const { api, email } = await app.signUp();
    await api.account.changeEmail.mutate({ newEmail: `new-${email}` });
    return () => api.account.cancelEmailChange.mutate();
  },
  async "account.undo"(app) {
    const ann = await app.signUp({ isVerified: true });
    await moveAddress(app, ann, `new-${ann.email}`);
    await ann.api.account.delete.mutate();
    const token = await app.linkToken(ann.email, "undo");
    return () => app.client().api.account.undo.mutate({ token, newPassword: "NewSecret2" });
  },
  async "account.undo, when an earlier link is left"(app) {
    const ann = await app.signUp({ isVerified: true });
    await changePassword(ann);
    await changePassword(ann);
    const token = await app.linkToken(ann.email, "undo");
    return () =>
      app.client().api.account.undo.mutate({ token, newPassword: "NewSecret2", keep: [] });
  },
  async "account.undoPreview"(app) {
    const ann = await app.signUp({ isVerified: true });
    await changePassword(ann);
    const token = await app.linkToken(ann.email, "undo");
    return () => app.client().api.account.undoPreview.query({ token });
  },
  async "account.confirmItWasMe"(app) {
    const ann = await app.signUp({ isVerified: true });
    await moveAddress(app, ann, `new-${ann.email}`);
    const token = await app.linkToken(ann.email, "undo");
    return () => app.client().api.account.confirmItWasMe.mutate({ token });
  },
  "account.listLosses": asNewUser((api) => api.account.listLosses.query()),
  "account.checkExport": asNewUser((api) => api.account.checkExport.query()),
  "account.export": asNewUser((api) => api.account.export.query()),
  "account.delete": asNewUser((api) => api.account.delete.mutate()),
  async "account.cancelDeletion"(app) {
    const { api, email } = await app.signUp();
    await api.account.delete.mutate();
    app.advance(DAY);
    const ann = await app.logIn(email);
    return () => ann.api.account.cancelDeletion.mutate();
  },
};
