import { expect } from "vitest";
import { Vendor } from "./vendor.ts";

export const often = ["scim.createToken"];

const ownOrg = async ({ api, notes }) => ({
  orgId: notes.orgId ?? (await api.org.create.mutate({ name: "Acme" })).id,
});

export const moves = {
  async "scim.createToken"(actor) {
    const { userId } = await actor.api.auth.whoAmI.query();
    const made = await actor.api.scim.createToken.mutate(await ownOrg(actor));
    actor.leftovers.push(async (app) => {
      if (userId === actor.world.userId)
        expect((await new Vendor(app, made).get("/Users")).code, "a SCIM token").toBe(401);
    });
  },
  "scim.revokeToken": async (actor) =>
    actor.api.scim.revokeToken.mutate({ ...(await ownOrg(actor)), tokenId: "none" }),
  "scim.mapGroup": async (actor) =>
    actor.api.scim.mapGroup.mutate({ ...(await ownOrg(actor)), groupId: "none", role: null }),
};
