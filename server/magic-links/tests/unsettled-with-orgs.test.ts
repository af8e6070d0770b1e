import { expect, test } from "vitest";
import { MemberRemovedEvent } from "#server/orgs/events.ts";
import { on } from "#server/platform/events.ts";
import { refusal } from "#test/client.ts";
import { email, startUnsettled } from "./unsettled.ts";

async function start() {
  const removals = [];
  const world = await startUnsettled([on(MemberRemovedEvent, (it) => removals.push(it), "seen")]);
  const { app, maker } = world;
  await maker.api.org.create.mutate({ name: "Alone" });
  const { id: orgId } = await maker.api.org.create.mutate({ name: "Shared" });
  const accomplice = await app.signUp();
  await maker.api.invitation.create.mutate({ orgId, email: accomplice.email, role: "ADMIN" });
  const token = await app.linkToken(accomplice.email, "invitations");
  await accomplice.api.invitation.accept.mutate({ token });
  return { ...world, orgId, removals };
}

const orgsOf = async ({ api }) =>
  (await api.auth.session.query()).organizations.map((it) => it.name);

test("a reclaimed account leaves the organisations into which the stranger brought others", async () => {
  const { app, maker, useLink, orgId, removals } = await start();
  const owner = app.client();
  await owner.api.auth.reclaim.mutate({ token: (await refusal(useLink())).token });
  expect(await orgsOf(owner)).toEqual(["Alone"]);
  await app.sweep();
  expect(removals).toMatchObject([{ orgId, userId: maker.id }]);
});

test.each([
  [undefined, ["Alone", "Shared"]],
  [[], ["Alone"]],
])("a reset asks about them, and with keep %j leaves %j", async (keep, left) => {
  const { app } = await start();
  const { auth } = app.client().api;
  const token = await app.resetLink(email);
  expect(await auth.listKeepable.query({ purpose: "reset-password", token })).toMatchObject([
    { label: expect.stringContaining("Shared") },
  ]);
  await auth.resetPassword.mutate({ token, newPassword: "Recovered1", keep });
  expect((await orgsOf(await app.logIn(email, "Recovered1"))).toSorted()).toEqual(left);
});
