import { expect, test } from "vitest";
import { CALLERS, ROLES } from "./access.ts";
import { TestApp } from "./app.ts";
import { outcome } from "./client.ts";
import { hasRouter } from "./features.ts";
import { accessArrangers, accessRules, expectEntries, procedures } from "./procedures.ts";
import { query, snapshot } from "./storage.ts";

/** Gives the callers their roles in one organisation, which has an open invitation. */
async function buildOrganization(app, users) {
  const { id: orgId } = await users.OWNER.api.org.create.mutate({ name: "Acme" });
  const { id: rivalOrgId } = await users.outsider.api.org.create.mutate({ name: "Rival" });
  const others = ROLES.filter((it) => it !== "OWNER").map((role) => [role, role]);
  for (const [name, role] of [...others, ["secondOwner", "OWNER"], ["target", "VIEWER"]]) {
    await query("insert into memberships values (?, ?, ?, 0)", orgId, users[name].id, role);
  }
  const invitation = await users.OWNER.api.invitation.create.mutate({
    orgId,
    email: "invited@example.com",
    role: "VIEWER",
  });
  const invitationToken = await app.linkToken(invitation.email, "invitations");
  return { orgId, rivalOrgId, invitationId: invitation.id, invitationToken };
}

async function buildWorld(options?) {
  const app = new TestApp(options);
  const users = {};
  for (const name of [...CALLERS.slice(2), "secondOwner", "target"])
    users[name] = await app.signUp({ isVerified: true });
  const organization = hasRouter("org") && (await buildOrganization(app, users));
  if (hasRouter("admin")) await query("insert into admins values (?)", users.admin.id);
  const [{ id: sessionId }] = await users.target.api.session.list.query();
  const tokens = {
    ...Object.fromEntries(Object.entries(users).map(([name, user]) => [name, user.token])),
    stranger: "",
  };
  tokens.jwt = (await users.OWNER.api.auth.issueTokens.mutate()).accessToken;
  const world = { app, users, tokens, sessionId, userId: users.target.id, ...organization };
  for (const arrange of accessArrangers) Object.assign(world, await arrange(world));
  await app.settle();
  return world;
}

test("every procedure declares who may call it, in its feature's tests/access.ts", () => {
  expectEntries(Object.keys(accessRules), Object.keys(procedures), "tests/access.ts");
});

test("each kind of caller gets what is declared, from every procedure", async () => {
  const world = await buildWorld();
  const restore = await snapshot();
  for (const [name, { input, ...expected }] of Object.entries(accessRules)) {
    const [path] = name.split(",");
    if (!(path in procedures)) continue;
    const got = {};
    for (const caller of CALLERS) {
      const client = world.app.bearer(world.tokens[caller]);
      const call = world.app.call(client, path, typeof input === "function" ? input(world) : input);
      got[caller] = await outcome(call).catch((error) => `threw: ${error.message}`);
      await world.app.finishRequests();
      if (procedures[path] === "mutation" && got[caller] === "OK") await restore();
    }
    expect.soft(got, `${name}: fix its guard, or its line in tests/access.ts`).toEqual(expected);
  }
});

const REVOCATIONS = {
  "a logout": ({ users }) => users.OWNER.api.auth.logout.mutate(),
  "a password reset": async ({ app, users }) =>
    app.client().api.auth.resetPassword.mutate({
      token: await app.resetLink(users.OWNER.email),
      newPassword: "NewSecret2",
    }),
  "a ban": ({ users }) =>
    hasRouter("admin")
      ? users.admin.api.admin.ban.mutate({ userId: users.OWNER.id, reason: "Spam" })
      : query("update identities set is_banned = 1 where id = ?", users.OWNER.id),
};

test.each(Object.keys(REVOCATIONS))(
  "straight after %s, with KV lagging, no private query answers unless it is marked mayBeStale",
  async (name) => {
    const world = await buildWorld({ isKvLagging: true });
    const { app, users, tokens } = world;
    const clients = [users.OWNER.copy(), app.bearer(tokens.OWNER), app.bearer(tokens.jwt)];
    await users.OWNER.api.auth.whoAmI.query();
    await REVOCATIONS[name](world);
    for (const [rule, { input, stranger }] of Object.entries(accessRules)) {
      const [path] = rule.split(",");
      if (procedures[path] !== "query" || stranger !== "NOT_SIGNED_IN") continue;
      const { mayBeStale } = app.router._def.procedures[path]._def.meta ?? {};
      if (mayBeStale && path !== "auth.whoAmI") continue;
      for (const client of clients) {
        await outcome(app.call(client, path, typeof input === "function" ? input(world) : input));
        // That `auth.whoAmI` answers shows that KV still has the session.
        expect.soft(client.response.status, path).toBe(mayBeStale ? 200 : 401);
      }
    }
  },
);
