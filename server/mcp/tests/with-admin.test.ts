import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { start } from "./assistant.ts";

test("an impersonator cannot connect an app, and a ban ends those that are", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const boss = await app.signUp({ isVerified: true });
  await query("insert into admins values (?)", boss.id);
  const input = { userId: ann.id, reason: "Ticket" };
  const { session } = await app.bearer(boss.token).api.admin.impersonate.mutate(input);
  expect(await outcome(assistant.authorize(app.bearer(session.token)))).toBe("FORBIDDEN");
  await boss.api.admin.ban.mutate(input);
  await boss.api.admin.unban.mutate(input);
  expect(await assistant.call("profile_get")).toBe(401);
});
