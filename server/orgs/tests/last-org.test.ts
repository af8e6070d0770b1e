import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { createTeam } from "./team.ts";

test("a login starts in the organisation that the user was in last, while they are a member", async () => {
  const app = new TestApp();
  const { orgId, add } = await createTeam(app);
  const { api, email } = await add("MEMBER");
  const afterLogin = async () =>
    (await (await app.logIn(email)).api.auth.session.query()).session.currentOrgId;
  for (const chosen of [orgId, null, orgId]) {
    await api.org.switch.mutate({ orgId: chosen });
    expect(await afterLogin()).toBe(chosen);
  }
  await api.member.leave.mutate({ orgId });
  expect(await afterLogin()).toBeNull();
});
