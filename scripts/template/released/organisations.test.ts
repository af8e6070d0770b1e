// States of an organisation that 0.3.0 could leave, and that its fixture lacks.
import { expect, test } from "vitest";
import { OrgDeletedEvent } from "#server/orgs/events.ts";
import { on } from "#server/platform/events.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import released from "./format-3.json";
import { restore } from "./restore.js";

const { now } = released;
const [owner] = released.d1.identities;
const member = (org_id, user_id, role) => ({ org_id, user_id, role, created_at: 0 });
const org = (id, deleted_at = null) => ({ id, name: id, slug: id, created_at: 0, deleted_at });

async function upgrade(d1, options?) {
  await restore({ d1: { ...d1, identities: [owner, ...(d1.identities ?? [])] }, kv: {} }, 25);
  const app = Object.assign(new TestApp(options), { now });
  return { app, api: (await app.logIn(owner.email)).api };
}

test.each([
  ["is queued", now],
  ["has given up", null],
])("a half-erased one whose job %s cannot be restored, and is erased once", async (_, run_at) => {
  const heard = [];
  const job = { id: "j", name: "org.remove", payload: '{"orgId":"gone"}', attempts: 1, run_at };
  const { app, api } = await upgrade(
    {
      organizations: [org("gone", now)],
      memberships: [member("gone", owner.id, "OWNER")],
      jobs: [{ ...job, created_at: now }],
    },
    { extensions: [on(OrgDeletedEvent, ({ orgId }) => void heard.push(orgId), "remember")] },
  );
  expect((await api.org.listDeleted.query()).items).toEqual([]);
  expect(await outcome(api.org.restore.mutate({ orgId: "gone" }))).toBe("NOT_FOUND");
  await app.sweep();
  expect([await count("organizations"), heard]).toEqual([0, ["gone"]]);
});

test("old entries get the email of their time, and never a leaver's later one", async () => {
  // Each entry is from time 10. `moves` are in the audit log, and `earlier` are the emails on record.
  const people = {
    still: { email: "still@work", shown: "still@work" },
    before: { email: "before@work", moves: [5], earlier: { old: 5 }, shown: "before@work" },
    moved: {
      email: "moved@home",
      moves: [20, 30],
      earlier: { work: 20, other: 30 },
      shown: "work",
    },
    unverified: { email: "unverified@home", moves: [20], shown: null },
    back: { email: "back@work", moves: [20], earlier: { home: 30 }, shown: null },
    member: { email: "member@work", moves: [20], shown: "member@work" },
    erasing: { email: "x@erased.invalid", earlier: { erasing: 20 }, shown: null },
  };
  const each = (rowsOf) => Object.entries(people).flatMap(([id, it]) => rowsOf(id, it));
  const entry = { org_id: "acme", action: "member.removed", is_impersonated: 0, created_at: 10 };
  const { api } = await upgrade({
    identities: each((id, { email }) => ({ id, email, security_stamp: "", created_at: 0 })),
    organizations: [org("acme")],
    memberships: [member("acme", owner.id, "OWNER"), member("acme", "member", "MEMBER")],
    org_activity: each((id) => ({ ...entry, actor_id: id, target_id: id })),
    audit_log: each((user_id, { moves = [] }) =>
      moves.map((created_at) => ({ user_id, action: "email.changed", created_at })),
    ),
    earlier_emails: each((user_id, { earlier = {} }) =>
      Object.entries(earlier).map(([email, left_at]) => ({ user_id, email, left_at })),
    ),
  });
  expect(await query("select actor_email as a, target_user_email as b from org_activity")).toEqual(
    each((_id, { shown }) => ({ a: shown, b: shown })),
  );
  const { items } = await api.org.listActivity.query({ orgId: "acme" });
  expect(items[2].label).toBe("(former member) removed (former member)");
});
