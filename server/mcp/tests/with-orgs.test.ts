import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { hasRouter } from "#test/features.ts";
import { query } from "#test/storage.ts";
import { connect, start } from "./assistant.ts";

test("a tool sees only the user's organisations, and obeys their two-factor rule", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const { id: orgId } = await ann.api.org.create.mutate({ name: "Acme" });
  const outsider = await connect(app, await app.signUp({ isVerified: true }));
  expect((await assistant.call("member_list", { orgId })).items).toHaveLength(1);
  expect((await outsider.call("org_get", { orgId })).reason).toBe("NOT_FOUND");
  await query("insert into two_factor_orgs (org_id) values (?)", orgId);
  expect((await assistant.call("org_get", { orgId })).reason).toBe(
    hasRouter("twoFactor") ? "SECOND_FACTOR_SETUP_REQUIRED" : undefined,
  );
});

test("an assistant that is limited to one organisation can do nothing outside it", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const { id: orgId } = await ann.api.org.create.mutate({ name: "Acme" });
  const other = await ann.api.org.create.mutate({ name: "Other" });
  const limited = await connect(app, ann, { orgId });

  const { tools } = (await limited.ask("tools/list")).result;
  const names = tools.map((it) => it.name);
  expect(names).toEqual(expect.arrayContaining(["org_get", "member_list"]));
  expect(names.filter((it) => /^(org_list|profile_)/.test(it))).toEqual([]);
  expect(tools.filter((it) => !it.description.includes(orgId))).toEqual([]);
  expect((await limited.ask("tools/call", { name: "org_list" })).error.message).toMatch(/no tool/);
  expect((await limited.call("org_get", { orgId })).name).toBe("Acme");
  expect((await limited.call("org_get", { orgId: other.id })).reason).toBe("FORBIDDEN");
  expect((await assistant.call("org_list")).items).toHaveLength(2);
});
