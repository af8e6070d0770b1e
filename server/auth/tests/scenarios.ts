import { DAY, MINUTE } from "#test/app.ts";
import { PASSWORD } from "#test/client.ts";
import { asNewUser, type Scenarios } from "#test/scenario.ts";

export const scenarios: Scenarios = {
  "auth.register": async (app) => () => app.signUp(),
  async "auth.login"(app) {
    const { email } = await app.signUp();
    return () => app.logIn(email);
  },
  "auth.reauthenticate": asNewUser((api) => api.auth.reauthenticate.mutate({ password: PASSWORD })),
  "auth.logout": asNewUser((api) => api.auth.logout.mutate()),
  "auth.session": asNewUser((api) => api.auth.session.query()),
  async "auth.session, when renewal is due"(app) {
    const ann = await app.signUp();
    app.advance(25 * DAY);
    return () => ann.api.auth.session.query();
  },
  async "auth.verifyEmail"(app) {
    const token = await app.linkToken((await app.signUp()).email, "verify-email");
    return () => app.client().api.auth.verifyEmail.mutate({ token });
  },
  "auth.resendVerification": asNewUser((api) => api.auth.resendVerification.mutate()),
  "auth.requestPasswordReset": asNewUser((api, { email }) =>
    api.auth.requestPasswordReset.mutate({ email }),
  ),
  async "auth.resetPassword"(app) {
    const ann = await app.signUp();
    await ann.api.auth.issueTokens.mutate();
    const token = await app.resetLink(ann.email);
    return () => app.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2" });
  },
  "auth.checkLink": asNewUser((api) =>
    api.auth.checkLink.query({ purpose: "verify-email", token: "none" }),
  ),
  async "auth.listKeepable"(app) {
    const token = await app.resetLink((await app.signUp({ isVerified: true })).email);
    return () => app.client().api.auth.listKeepable.query({ purpose: "reset-password", token });
  },
  async "auth.listResetLosses"(app) {
    const token = await app.resetLink((await app.signUp({ isVerified: true })).email);
    return () => app.client().api.auth.listResetLosses.query({ token });
  },
  async "auth.resetPassword, saying what to keep"(app) {
    const token = await app.resetLink((await app.signUp({ isVerified: true })).email);
    return () =>
      app.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2", keep: [] });
  },
  "auth.isOwnLink": asNewUser((api) =>
    api.auth.isOwnLink.query({ purpose: "verify-email", token: "none" }),
  ),
  async "auth.reclaim"(app) {
    const token = await app.linkToken((await app.signUp()).email, "verify-email");
    return () => app.client().api.auth.reclaim.mutate({ token });
  },
  async "session.replaceToken"(app) {
    const program = app.bearer((await app.signUp()).token);
    return () => program.api.session.replaceToken.mutate();
  },
  "auth.whoAmI": asNewUser((api) => api.auth.whoAmI.query()),
  "auth.issueTokens": asNewUser((api) => api.auth.issueTokens.mutate()),
  async "auth.refreshToken"(app) {
    const pair = await (await app.signUp()).api.auth.issueTokens.mutate();
    app.advance(MINUTE);
    return () => app.client().api.auth.refreshToken.mutate(pair);
  },
  "session.list": asNewUser((api) => api.session.list.query()),
  async "session.revoke"(app) {
    const ann = await app.logIn((await app.signUp()).email);
    const { id } = (await ann.api.session.list.query()).find((it) => !it.isCurrent);
    return () => ann.api.session.revoke.mutate({ sessionId: id });
  },
  async "session.revokeOthers"(app) {
    const ann = await app.logIn((await app.signUp()).email);
    return () => ann.api.session.revokeOthers.mutate();
  },
  "audit.list": asNewUser((api) => api.audit.list.query({ cursor: "999999" })),
};
