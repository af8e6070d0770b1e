import { attempt, pick } from "#test/ownership/actor.ts";

export const often = [
  "auth.verifyEmail",
  "auth.verifyEmail, with no check",
  "auth.reauthenticate",
  "auth.register",
  "auth.requestPasswordReset",
  "auth.resetPassword",
  "auth.resetPassword, opening its page",
  "session.revokeOthers",
];

async function reauthenticate(actor, proof) {
  await actor.api.auth.reauthenticate.mutate(proof);
  actor.client.provedAt = actor.world.app.now;
  if (proof.code) actor.world.showedFactor(actor.client);
  await actor.world.expectCopiesDead(actor);
}

async function reclaim(actor) {
  if (actor.isOwner && actor.world.userId) return;
  const token = await actor.link("verify-email");
  await actor.enter(({ api }) => api.auth.reclaim.mutate({ token }));
}

export const moves = {
  async "auth.register"(actor, number) {
    const { owner, userId } = actor.world;
    if (actor.isOwner && userId) return;
    const email = number % 3 || actor.isOwner ? owner.inboxes[0] : actor.inboxes[0];
    const password = actor.newPassword();
    if (await actor.enter(({ api }) => api.auth.register.mutate({ email, password })))
      actor.learnPassword(password);
  },
  "auth.login": (actor, number) => actor.ways.length > 0 && actor.enter(pick(actor.ways, number)),
  "auth.logout": ({ api }) => api.auth.logout.mutate(),
  "auth.reauthenticate": (actor) => reauthenticate(actor, { password: actor.password }),
  "auth.reauthenticate, with a code": (actor) =>
    reauthenticate(actor, { code: actor.codes[0]?.() ?? "000000" }),
  /** As the page has it: the button for the account's holder, "I did not sign up" for anyone else. */
  async "auth.verifyEmail"(actor) {
    if (actor.isOwner && actor.world.userId) return;
    const token = await actor.link("verify-email");
    await ((await actor.isOwnLink("verify-email", token))
      ? actor.api.auth.verifyEmail.mutate({ token })
      : reclaim(actor));
  },
  /** A front end of the app's own may verify for whoever has the link. */
  async "auth.verifyEmail, with no check"(actor) {
    const token = await actor.link("verify-email");
    await actor.world.app.client().api.auth.verifyEmail.mutate({ token });
  },
  "auth.reclaim": reclaim,
  "auth.resendVerification": ({ api }) => api.auth.resendVerification.mutate(),
  async "auth.requestPasswordReset"({ api, world, isOwner }) {
    const email = await world.address();
    for (let times = isOwner ? 1 : 5; times > 0; times -= 1)
      await attempt(api.auth.requestPasswordReset.mutate({ email }));
  },
  async "auth.resetPassword"(actor) {
    await attempt(
      actor.api.auth.requestPasswordReset.mutate({ email: await actor.world.address() }),
    );
    await actor.world.reset(actor, await actor.link("reset-password"));
  },
  async "auth.resetPassword, opening its page"(actor) {
    const { api, world, notes } = actor;
    await attempt(api.auth.requestPasswordReset.mutate({ email: await world.address() }));
    notes.sendPage = await world.recoveries.openResetPage(
      actor,
      await actor.link("reset-password"),
    );
  },
  async "auth.issueTokens"(actor) {
    const { client, world } = actor;
    const pair = await client.api.auth.issueTokens.mutate();
    actor.notes.refreshToken = pair.refreshToken;
    actor.notes.program = world.programOf(client, pair.accessToken);
    actor.clients.unshift(actor.notes.program);
  },
  async "auth.refreshToken"(actor) {
    const refresh = async (app) => {
      const pair = await app
        .client()
        .api.auth.refreshToken.mutate({ refreshToken: actor.notes.refreshToken ?? "" });
      actor.notes.refreshToken = pair.refreshToken;
      actor.clients.unshift(actor.world.programOf(actor.notes.program, pair.accessToken));
    };
    await attempt(moves["auth.issueTokens"](actor));
    actor.leftovers.push(refresh);
    await refresh(actor.world.app);
  },
  async "session.revoke"({ api }, number) {
    await api.session.revoke.mutate({ sessionId: pick(await api.session.list.query(), number).id });
  },
  async "session.revokeOthers"(actor) {
    await actor.api.session.revokeOthers.mutate();
    await actor.world.expectCopiesDead(actor);
  },
  async "session.replaceToken"(actor) {
    const { app } = actor.world;
    const { cookies, provedAt, showedFactorAt, hadShownFactor, of } = actor.client;
    const { token } = await app
      .bearer(cookies.get("cruz_session"))
      .api.session.replaceToken.mutate();
    actor.use(Object.assign(app.bearer(token), { provedAt, showedFactorAt, hadShownFactor, of }));
  },
};
