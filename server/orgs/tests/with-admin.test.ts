import { expect, test } from "vitest";
import { AccountDeletionRequestedEvent } from "#server/account/events.ts";
import { signUpAdmin } from "#server/admin/tests/boss.ts";
import { on } from "#server/platform/events.ts";
import { HOUR, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { OrgDeletionRequestedEvent } from "../events.ts";
import { createTeam } from "./team.ts";

test("an impersonator cannot restore an organisation", async () => {
  const app = new TestApp();
  const [{ api }, { owner, orgId }] = [await signUpAdmin(app), await createTeam(app)];
  await owner.api.org.delete.mutate({ orgId });
  await api.admin.impersonate.mutate({ userId: owner.id, reason: "Ticket" });
  expect(await outcome(api.org.restore.mutate({ orgId }))).toBe("FORBIDDEN");
});

test.each([
  ["open", async () => {}],
  [
    "closed a moment ago",
    async (ann, orgId) => {
      await ann.api.org.delete.mutate({ orgId });
      await ann.api.account.delete.mutate();
    },
  ],
])(
  "an admin's erasure leaves the rows until a failing listener has read them: %s",
  async (_, before) => {
    let isDown = true;
    const found = [];
    const readRow = (table, key) => async (event) => {
      if (isDown) throw new Error("The payment provider is down.");
      found.push([
        table,
        (await query(`select 1 from ${table} where ${key} = ?`, event.orgId ?? event.userId))
          .length,
      ]);
    };
    const app = new TestApp({
      extensions: [
        on(AccountDeletionRequestedEvent, readRow("profiles", "user_id"), "cancel"),
        on(OrgDeletionRequestedEvent, readRow("org_activity", "org_id"), "cancel"),
      ],
    });
    const [boss, ann] = [await signUpAdmin(app), await app.signUp()];
    await before(ann, (await ann.api.org.create.mutate({ name: "Acme" })).id);
    await boss.api.admin.eraseUnverified.mutate({ userId: ann.id });
    await app.signUp({ email: ann.email });
    await app.settle();
    isDown = false;
    app.advance(17 * HOUR);
    await app.sweep();
    expect(found.toSorted()).toEqual([
      ["org_activity", expect.toSatisfy((rows) => rows > 0)],
      ["profiles", 1],
    ]);
    app.advance(8 * HOUR);
    await app.sweep();
    expect(
      await query(
        "select id from identities where id = ? union select id from organizations",
        ann.id,
      ),
    ).toEqual([]);
  },
);
