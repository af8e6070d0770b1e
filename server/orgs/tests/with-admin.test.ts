import { expect, test } from "vitest";
import { signUpAdmin } from "#server/admin/tests/boss.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { createTeam } from "./team.ts";

test("an impersonator cannot restore an organisation", async () => {
  const app = new TestApp();
  const [{ api }, { owner, orgId }] = [await signUpAdmin(app), await createTeam(app)];
  await owner.api.org.delete.mutate({ orgId });
  await api.admin.impersonate.mutate({ userId: owner.id, reason: "Ticket" });
  expect(await outcome(api.org.restore.mutate({ orgId }))).toBe("FORBIDDEN");
});
