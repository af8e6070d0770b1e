import { expect, test } from "vitest";
import { createTeam } from "#server/orgs/tests/team.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { SCOPES } from "../scopes.ts";
import { programOf } from "./key.ts";

test("an organisation's key works only there, and leaving ends it for good", async () => {
  const app = new TestApp();
  const { owner, orgId, add, invite } = await createTeam(app);
  const member = await add("MEMBER");
  const other = { orgId: (await member.api.org.create.mutate({ name: "Other" })).id };
  const { api } = await programOf(app, member, { scopes: Object.keys(SCOPES), orgId });
  expect((await api.member.list.query({ orgId })).items).toHaveLength(2);
  const elsewhere = [
    () => api.org.get.query(other),
    () => api.org.list.query({ orgId }),
    () => api.profile.get.query({ orgId }),
  ];
  for (const call of elsewhere) expect(await outcome(call())).toBe("FORBIDDEN");
  expect(await outcome(programOf(app, owner, other))).toBe("NOT_FOUND");
  expect(await outcome(programOf(app, owner, { scopes: ["profile:read"], orgId }))).toBe(
    "INVALID_INPUT",
  );

  await owner.api.member.remove.mutate({ orgId, userId: member.id });
  expect(await outcome(api.org.get.query({ orgId }))).toBe("NOT_SIGNED_IN");
  expect(await member.api.apiKey.list.query()).toEqual([]);
  app.advance(1);
  await member.api.invitation.accept.mutate(await invite(member.email));
  expect(await outcome(api.org.get.query({ orgId }))).toBe("NOT_SIGNED_IN");
});

test("a key that has stopped working says why, to its program and in the list", async () => {
  const app = new TestApp();
  const { orgId, add } = await createTeam(app);
  const member = await add("MEMBER");
  const scopes = ["org:read"];
  const brief = await programOf(app, member, { scopes, expiresInDays: 1 });
  const bound = await programOf(app, member, { scopes, orgId });
  await member.api.member.leave.mutate({ orgId });
  app.advance(2 * DAY);
  await app.sweep();
  expect(await refusal(brief.api.org.list.query())).toMatchObject({
    message: "This API key has expired.",
    keyStatus: "expired",
  });
  expect((await refusal(bound.api.org.get.query({ orgId }))).keyStatus).toBe("membershipEnded");
  const keys = await member.api.apiKey.list.query({ includeEnded: true });
  expect(keys.map((it) => it.status).toSorted()).toEqual(["expired", "membershipEnded"]);
});
