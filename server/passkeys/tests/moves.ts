import { pick } from "#test/ownership/actor.ts";
import { hasShownFactor } from "#test/ownership/world.ts";
import { Authenticator } from "./authenticator.ts";

export const often = ["passkey.add"];

const keyOf = (actor) => actor.notes.passkey ?? new Authenticator();
const someId = async (api, number) => pick(await api.passkey.list.query(), number)?.id ?? "none";

function wayOf(actor, key) {
  return async (client) => {
    const signedIn = await key.logIn(client);
    actor.world.showedFactor(client);
    return signedIn;
  };
}

export const moves = {
  async "passkey.add"(actor) {
    const key = new Authenticator();
    const { client, world } = actor;
    const hadShown = hasShownFactor(client);
    const { session } = await client.takeToken(key.addTo(client));
    actor.notes.passkey = key;
    // A bearer token that is kept has shown nothing.
    if (!hadShown && (session || !client.headers.Authorization)) {
      client.hadShownFactor = true;
      await world.expectCopiesDead(actor);
    }
    actor.ways.unshift(wayOf(actor, key));
  },
  "passkey.login": (actor) => actor.enter(wayOf(actor, keyOf(actor))),
  async "passkey.reauthenticate"(actor) {
    await keyOf(actor).prove(actor.client);
    actor.world.showedFactor(actor.client);
    await actor.world.expectCopiesDead(actor);
  },
  "passkey.rename": async ({ api }, number) =>
    api.passkey.rename.mutate({ passkeyId: await someId(api, number), name: "Mine" }),
  "passkey.remove": async ({ api }, number) =>
    api.passkey.remove.mutate({ passkeyId: await someId(api, number) }),
};
