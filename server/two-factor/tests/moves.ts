import { expect } from "vitest";
import { attempt } from "#test/ownership/actor.ts";
import { codeFor } from "./phone.ts";

export const often = [
  "twoFactor.begin",
  "twoFactor.confirm",
  "twoFactor.confirm",
  "twoFactor.disable",
  "twoFactor.regenerateRecoveryCodes",
  "twoFactor.verify",
];

function keepSecret(actor, secret) {
  const { app } = actor.world;
  actor.codes.unshift(() => {
    app.advance(30);
    return codeFor(app, secret);
  });
}

// The owner has only their phone, so that nothing but their own secret can get them in.
function keepRecoveryCodes(actor, codes) {
  if (!actor.isOwner) actor.codes.push(() => codes.pop() ?? "none");
}

async function weaken(actor, call) {
  const result = await call;
  expect(actor.isFresh("showedFactorAt"), "weakened without the second factor").toBe(true);
  return result;
}

export const moves = {
  async "twoFactor.begin"(actor) {
    const { secret } = await actor.api.twoFactor.begin.mutate();
    actor.notes.secret = secret;
    if (!actor.isOwner) keepSecret(actor, secret);
  },
  async "twoFactor.confirm"(actor) {
    const { api, world, client } = actor;
    // The secret that it was given last, if that setup may still be under way.
    const { isSettingUp } = await api.twoFactor.status.query();
    const secret =
      (isSettingUp && actor.notes.secret) || (await api.twoFactor.begin.mutate()).secret;
    const { userId } = await api.auth.whoAmI.query();
    const { recoveryCodes } = await client.takeToken(
      api.twoFactor.confirm.mutate({ code: codeFor(world.app, secret) }),
    );
    if (userId === world.userId) world.factorHolder = actor;
    keepSecret(actor, secret);
    keepRecoveryCodes(actor, recoveryCodes);
    world.showedFactor(client);
    await world.expectCopiesDead(actor);
    expect(await api.session.list.query(), "sessions without the second factor").toHaveLength(1);
  },
  async "twoFactor.regenerateRecoveryCodes"(actor) {
    const { recoveryCodes } = await weaken(
      actor,
      actor.api.twoFactor.regenerateRecoveryCodes.mutate(),
    );
    keepRecoveryCodes(actor, recoveryCodes);
  },
  "twoFactor.disable": (actor) => weaken(actor, actor.api.twoFactor.disable.mutate()),
  /** Uses up the account's guesses. */
  async "twoFactor.verify"({ ways, world, isOwner }) {
    const client = world.app.client();
    const challenge = await ways[0]?.(client).catch((error) => error.data.challenge);
    for (let times = isOwner ? 1 : 10; typeof challenge === "string" && times > 0; times -= 1)
      await attempt(client.api.twoFactor.verify.mutate({ challenge, code: "wrong" }));
  },
};
