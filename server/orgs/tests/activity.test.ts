import { expect, test } from "vitest";
import { moveAddress } from "#server/account/tests/changes.ts";
import { DAY, TestApp } from "#test/app.ts";
import { countRowsRead } from "#test/bindings.ts";
import { dumpD1, query } from "#test/storage.ts";
import { createTeam } from "./team.ts";

test("the activity says who did what, newest first, a page at a time", async () => {
  const { owner, orgId, add, invite } = await createTeam(new TestApp());
  const { id: userId, email } = await add("MEMBER");
  await owner.api.member.updateRole.mutate({ orgId, userId, role: "ADMIN" });
  await owner.api.member.remove.mutate({ orgId, userId });
  await owner.api.invitation.cancel.mutate({ orgId, ...(await invite("new@example.com")) });
  const first = await owner.api.org.listActivity.query({ orgId, limit: 4 });
  const rest = await owner.api.org.listActivity.query({ orgId, cursor: first.nextCursor });
  expect([...first.items, ...rest.items].map((it) => it.label.replace(owner.email, "Ann"))).toEqual(
    [
      "Ann cancelled the invitation of new@example.com",
      "Ann invited new@example.com as member",
      `Ann removed ${email}`,
      `Ann changed the role of ${email} to admin`,
      `${email} joined as member`,
      `Ann invited ${email} as member`,
      "Ann created the organisation",
    ],
  );
});

test("entries outlast an erased member without naming them, until they expire", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  const member = await add("MEMBER");
  await member.api.account.delete.mutate();
  app.advance(31 * DAY);
  await app.sweep();
  const { items } = await (await app.logIn(owner.email)).api.org.listActivity.query({ orgId });
  expect(items[1].label).toBe("(deleted user) joined as member");
  expect(JSON.stringify((await dumpD1()).org_activity)).not.toMatch(`${member.email}`);
  app.advance(91 * DAY);
  await app.sweep();
  expect((await dumpD1()).org_activity).toEqual([]);
});

const labelsOf = async ({ api }, orgId) =>
  (await api.org.listActivity.query({ orgId })).items.map((it) => it.label);

test("entries keep the email that someone had as a member, or declined with", async () => {
  const app = new TestApp();
  const { owner, orgId, add, invite } = await createTeam(app);
  const [member, invitee] = [await add("MEMBER"), await app.signUp()];
  await invitee.api.invitation.decline.mutate(await invite(invitee.email));
  await owner.api.member.remove.mutate({ orgId, userId: member.id });
  const before = await labelsOf(owner, orgId);
  expect(before).toContain(`${owner.email} removed ${member.email}`);
  await moveAddress(app, member, "private@example.com");
  await moveAddress(app, invitee, "secret@example.com");
  expect(await labelsOf(owner, orgId)).toEqual(before);
  expect((await member.api.account.export.query()).organizationActivity).toMatchObject([
    { action: "member.joined", email: member.email },
  ]);
});

test("erasure blanks every email that they had, but not in entries about its next holder", async () => {
  const app = new TestApp({ config: { auth: { undoDays: 0 } } });
  const { owner, orgId, add, invite } = await createTeam(app);
  const member = await add("MEMBER");
  await owner.api.member.remove.mutate({ orgId, userId: member.id });
  // More than one batch takes.
  await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 250)
    insert into org_activity (id, org_id, action, actor_id, actor_email, is_impersonated, created_at)
    select -n, org_id, action, actor_id, actor_email, 0, created_at from numbers, org_activity
    where action = 'member.joined'`);
  await moveAddress(app, member, "private@example.com");
  app.advance(1);
  await invite(member.email, "VIEWER");
  await member.api.account.delete.mutate();
  app.advance(31 * DAY);
  await app.sweep();
  const rows = (await dumpD1()).org_activity;
  expect(rows.filter((it) => JSON.stringify(it).includes(member.email))).toMatchObject([
    { action: "invitation.sent", detail: "VIEWER" },
  ]);
  expect(await labelsOf(await app.logIn(owner.email), orgId)).toContain(
    `${owner.email} removed (deleted user)`,
  );
});

test("members come in the order in which they joined, and a search finds a name or an email", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  const members = [owner];
  for (let count = 0; count < 5; count += 1) {
    app.advance(1);
    members.push(await add("MEMBER"));
  }
  await members[2].api.profile.update.mutate({ name: "100% Émile Zed" });
  const list = (input) => owner.api.member.list.query({ orgId, ...input });
  const ids = ({ items }) => items.map((it) => it.userId);
  const first = await list({ limit: 2 });
  const all = [...ids(first), ...ids(await list({ cursor: first.nextCursor }))];
  expect(all).toEqual(members.map((it) => it.id));
  const { email } = members[2];
  for (const query of ["zed", "%", "émile", "EMILE", email.toUpperCase(), email.slice(1, -5)])
    expect(ids(await list({ query }))).toEqual([members[2].id]);
});

test("a search reads no more of each member than it must", async () => {
  const app = new TestApp();
  const { owner, orgId } = await createTeam(app);
  for (const insert of [
    "identities (id, email, security_stamp, created_at) select n, n || '@acme.test', '', 0",
    "profiles (user_id, name) select n, 'Émile ' || n",
    `memberships (org_id, user_id, role, created_at) select '${orgId}', n, 'MEMBER', 0`,
  ])
    await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 500)
      insert into ${insert} from numbers`);
  const read = (term) =>
    countRowsRead(app, () => owner.api.member.list.query({ orgId, query: term }));
  const GUARD = 30;
  expect(await read("499@acme.test")).toBeLessThan(GUARD);
  expect(await read("émile")).toBeLessThan(4 * 26 + GUARD);
  expect(await read("499@")).toBeLessThan(2 * 500 + GUARD);
  expect(await read("rare")).toBeLessThan(3 * 500 + GUARD);
});
