import { expect } from "vitest";
import { Assistant } from "./assistant.ts";

export const often = ["connectedApp.allow"];

export const moves = {
  async "connectedApp.allow"(actor, number) {
    const { user } = await actor.api.auth.session.query();
    const assistant = new Assistant(actor.world.app);
    const code = await assistant.authorize(actor);
    // Half of the time the code is kept for later.
    if (number % 2) await assistant.redeem(code);
    actor.leftovers.push(async () => {
      if (user.id !== actor.world.userId) return;
      if (assistant.tokens) expect(await assistant.call("profile_get"), "an app").toBe(401);
      const answer = await (assistant.tokens ? assistant.refresh() : assistant.redeem(code));
      expect(answer.error, "an app's code or refresh token").toBe("invalid_grant");
    });
  },
  async "connectedApp.revoke"({ api }) {
    const [app] = await api.connectedApp.list.query();
    await api.connectedApp.revoke.mutate({ id: app?.id ?? "none" });
  },
};
