// Nothing that one request or job does may grow with the size of an account or an organisation.
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { AccountErasedEvent } from "#server/account/events.ts";
import { signUpAdmin } from "#server/admin/tests/boss.ts";
import { programOf } from "#server/api-keys/tests/key.ts";
import { OrgDeletedEvent } from "#server/orgs/events.ts";
import { startOverdueRemovals } from "#server/orgs/removal.ts";
import { createTeam } from "#server/orgs/tests/team.ts";
import { on } from "#server/platform/events.ts";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { createWorld, privateRoutes } from "./pages.ts";
import { findWrites } from "./trips.ts";

const MOST_ROWS = 5000;

const fill = (table, values, rows) =>
  query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows})
    insert into ${table} select ${values} from numbers`);
const addHistory = (userId, rows) =>
  fill("audit_log (user_id, action, created_at)", `'${userId}', 'login', 9e12`, rows);

/** Tables of an app's own, which tell the template nothing about themselves. */
async function addNotes(parent, id, rows) {
  await query(`create table notes (id text primary key,
    parent_id text references ${parent}(id) on delete cascade)`);
  await query("create table replies (note_id text references notes(id) on delete cascade)");
  await query("create index notes_parent on notes (parent_id)");
  await query("create index replies_note on replies (note_id)");
  await fill("notes", `n, '${id}'`, rows);
  await fill("replies", "'1'", rows);
}

afterEach(async () => {
  for (const table of ["replies", "notes"]) await query(`drop table if exists ${table}`);
});

/** Loses the queue's messages, and fails the third batch that deletes, as a crash would. */
async function crashThenRecover(app) {
  await app.finishRequests();
  let batches = 0;
  app.intercept = (call) =>
    call.binding === "queue" || (/^delete.*json_each/m.test(call.text) && ++batches >= 3)
      ? Promise.reject(new Error("Network connection lost."))
      : call.run();
  await app.settle();
  expect(batches).toBeGreaterThanOrEqual(3);
  app.takeDown();
}

function watch(Event) {
  const heard = [];
  const app = new TestApp({
    extensions: [
      on(Event, function remember(event) {
        heard.push(event);
      }),
    ],
  });
  return { app, heard };
}

test("an organisation of 20,000 ends at once, and is deleted in small batches despite a crash", async () => {
  const { app, heard } = watch(OrgDeletedEvent);
  const { owner, orgId, add, invite } = await createTeam(app);
  const [member, invitee] = [await add("MEMBER"), await app.signUp()];
  const invitation = await invite(invitee.email);
  await member.api.org.switch.mutate({ orgId });
  const program = await programOf(app, owner, { orgId, scopes: ["org:read"] });
  await fill("identities (id, email, security_stamp, created_at)", "n, n, 's', 0", 20_000);
  await fill(
    "memberships (org_id, user_id, role, created_at)",
    `'${orgId}', n, 'MEMBER', 0`,
    20_000,
  );
  await addNotes("organizations", orgId, 6000);

  await owner.api.org.delete.mutate({ orgId });
  expect(await count("memberships")).toBe(20_002);
  for (const { api } of [owner, member, program])
    expect(await outcome(api.org.get.query({ orgId }))).not.toBe("OK");
  expect(await outcome(invitee.api.invitation.accept.mutate(invitation))).toBe("INVALID_TOKEN");
  expect(await member.api.auth.session.query()).toMatchObject({
    organizations: [],
    session: { currentOrgId: null },
  });
  const restoring = await findWrites(app, async () => {
    await owner.api.org.restore.mutate({ orgId });
    expect(await outcome(program.api.org.get.query({ orgId }))).toBe("OK");
    await owner.api.org.delete.mutate({ orgId });
  });
  expect(Math.max(...restoring)).toBeLessThan(MOST_ROWS);

  app.advance(7 * DAY);
  await startOverdueRemovals(app.container());
  expect((await owner.api.org.create.mutate({ name: "Acme" })).slug).toBe("acme");
  await crashThenRecover(app);
  expect(heard).toEqual([]);
  app.advance(10 * MINUTE);
  const writes = await findWrites(app, () => app.sweep());
  expect(Math.max(...writes)).toBeLessThan(MOST_ROWS);
  expect([await count("memberships"), await count("notes"), await count("replies")]).toEqual([
    1, 0, 0,
  ]);
  expect(heard).toMatchObject([{ orgId }]);
}, 180_000);

test("a user with a long history is erased in small batches despite a crash", async () => {
  const { app, heard } = watch(AccountErasedEvent);
  const ann = await app.signUp();
  await addHistory(ann.id, 50_000);
  await addNotes("identities", ann.id, 6000);
  await ann.api.account.delete.mutate();
  await app.settle();
  app.advance(31 * DAY);

  const queue = app.env.JOBS.sendBatch;
  app.env.JOBS.sendBatch = async () => {};
  const writes = await findWrites(app, () => app.sweep());
  app.env.JOBS.sendBatch = queue;
  expect(await count("audit_log")).toBeGreaterThanOrEqual(50_000);
  expect(await outcome(app.logIn(ann.email))).toBe("INVALID_CREDENTIALS");
  const { admin } = (await signUpAdmin(app)).api;
  expect(await outcome(admin.unban.mutate({ userId: ann.id }))).toBe("NOT_FOUND");
  expect((await admin.searchUsers.query({})).items).toHaveLength(1);
  expect(await query("select 1 from identities where delete_at is null")).toHaveLength(1);

  app.advance(10 * MINUTE);
  writes.push(...(await findWrites(app, () => app.sweep())));
  expect(Math.max(...writes)).toBeLessThan(MOST_ROWS);
  expect([await count("identities"), await count("notes"), await count("replies")]).toEqual([
    1, 0, 0,
  ]);
  expect(heard).toMatchObject([{ userId: ann.id }]);
}, 180_000);

/** Deletes an organisation with 1,200 notes, and gives the answer and how many notes are left. */
async function deleteWith(reference, prepare) {
  const app = new TestApp({ config: { quotas: { ownedOrganizations: 1 } } });
  const { owner, orgId } = await createTeam(app);
  await query(`create table notes (id integer primary key,
    org_id text references organizations(id) on delete cascade, parent_id integer ${reference})`);
  await query("create index notes_parent on notes (parent_id)");
  await fill("notes", `n, '${orgId}', null`, 1200);
  await prepare();
  let answer;
  const writes = await findWrites(app, async () => {
    answer = await outcome(owner.api.org.delete.mutate({ orgId }));
    if (answer === "OK") await owner.api.org.create.mutate({ name: "Next" });
    app.advance(7 * DAY);
    await app.sweep();
  });
  expect(Math.max(...writes)).toBeLessThan(MOST_ROWS);
  return [answer, await count("notes")];
}

test.each([
  ["", 0, () => query("update notes set parent_id = 1200 where id = 1")],
  ["", 0, () => query("update notes set parent_id = id % 1200 + 1")],
  ["on delete cascade", 0, () => fill("notes", "n + 2000, null, 1", 8000)],
  ["on delete set null", 8000, () => fill("notes", "n + 2000, null, 1", 8000)],
])("a table that refers to itself %s is deleted in order", async (action, left, prepare) => {
  expect(await deleteWith(`references notes(id) ${action}`, prepare)).toEqual(["OK", left]);
});

test("a foreign key that forbids a large deletion leaves everything in place", async () => {
  const result = await deleteWith("", async () => {
    await query("create table replies (note_id integer references notes(id) on delete restrict)");
    await query("insert into replies values (1100)");
  });
  expect(result).toEqual(["INTERNAL", 1200]);
});

test("a user in 200 organisations gets no page of 60 KB, and the whole list from auth.session", async () => {
  const { owner, pathOf } = await createWorld();
  const id = "printf('00000000-0000-4000-8000-%012d', n)";
  await fill(
    "organizations (id, name, slug, created_at)",
    `${id}, 'A company ' || n, 'a-company-' || n, 0`,
    199,
  );
  await fill(
    "memberships (org_id, user_id, role, created_at)",
    `${id}, '${owner.id}', 'OWNER', 0`,
    199,
  );
  for (const { pattern } of privateRoutes.filter((it) => it.hasDefaultExport)) {
    const response = await owner.fetch(pathOf(pattern));
    expect.soft(response.status, pattern).toBeLessThan(400);
    expect.soft((await response.arrayBuffer()).byteLength, pattern).toBeLessThan(60_000);
  }
  expect((await owner.api.auth.session.query()).organizations).toHaveLength(200);
  expect(await (await owner.fetch("/orgs/switch?q=y+187")).text()).toContain("A company 187");
});

function seedRandom() {
  let state = 24;
  const random = vi
    .spyOn(Math, "random")
    .mockImplementation(() => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647);
  onTestFinished(() => random.mockRestore());
}

test("reads by API key write under 0.2 rows each, and meet their limit within 30%", async () => {
  seedRandom();
  const app = new TestApp();
  const { api } = await programOf(app, await app.signUp({ isVerified: true }));
  const { max, windowSeconds } = app.container().config.throttle.callsPerApiKey;
  let reads = 0;
  const writes = await findWrites(app, async () => {
    for (let window = 0; window < 3; window++) {
      const before = reads;
      while ((await outcome(api.profile.get.query())) === "OK") reads++;
      expect(Math.abs((reads - before) / max - 1)).toBeLessThan(0.3);
      app.advance(windowSeconds);
    }
  });
  expect(writes.reduce((sum, it) => sum + it) / reads).toBeLessThan(0.2);
});

test("an export of 50,000 entries is read in pages, as the download is", async () => {
  const { app, owner } = await createWorld();
  await addHistory(owner.id, 50_000);
  await app.settle();
  const sizes = [];
  app.intercept = async (call) => {
    const rows = await call.run();
    if (call.text.includes('from "audit_log"')) sizes.push(rows.length);
    return rows;
  };
  const response = await owner.fetch("/settings/export");
  expect(sizes.length).toBeLessThan(3);
  const { activity } = await response.json();
  expect(new Set(activity.map((it) => it.id)).size).toBe(
    (await query("select 1 from audit_log where user_id = ?", owner.id)).length,
  );
  expect(Math.max(...sizes)).toBe(2000);
});
