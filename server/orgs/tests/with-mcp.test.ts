import { expect, test } from "vitest";
import { connect } from "#server/mcp/tests/assistant.ts";
import { TestApp } from "#test/app.ts";
import { createTeam } from "./team.ts";

test("an assistant loses a deleted organisation, and has it again once it is restored", async () => {
  const app = new TestApp();
  const { owner, orgId } = await createTeam(app);
  const [unbound, bound] = [await connect(app, owner), await connect(app, owner, { orgId })];
  await owner.api.org.delete.mutate({ orgId });
  expect((await unbound.call("org_get", { orgId })).reason).toBe("NOT_FOUND");
  expect(await bound.call("org_get", { orgId })).toBe(401);
  await owner.api.org.restore.mutate({ orgId });
  expect((await bound.call("org_get", { orgId })).name).toBe("Acme");
});
