import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { secondFactor } from "#server/auth/second-factor.ts";
import { on } from "#server/platform/events.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { count, dumpD1, query } from "#test/storage.ts";
import {
  MemberRemovedEvent,
  OrgDeletedEvent,
  OrgDeletionRequestedEvent,
  OrgRestoredEvent,
} from "../events.ts";
import { orgProcedure } from "../guards.ts";
import { startOverdueRemovals } from "../removal.ts";
import { createTeam, makeSiteAdmin } from "./team.ts";

const EVENTS = { OrgDeletionRequestedEvent, OrgRestoredEvent, OrgDeletedEvent, MemberRemovedEvent };

async function start(options = {}) {
  const heard = [];
  const extensions = Object.entries(EVENTS).map(([name, Event]) =>
    on(Event, () => void heard.push(name), "remember"),
  );
  const app = new TestApp({ extensions, ...options });
  const team = await createTeam(app);
  const call = (path, user = team.owner) => outcome(app.call(user, path, { orgId: team.orgId }));
  return { app, heard, call, ...team };
}

async function wait(app, days) {
  app.advance(days * DAY);
  await app.sweep();
}

test("access ends at once, and another owner brings it back whole", async () => {
  const watch = orgProcedure("org:read").subscription(async function* () {
    for (;;) yield "news";
  });
  const { app, heard, call, owner, orgId, add, invite } = await start({ routers: { watch } });
  const [second, member, invitee] = [await add("OWNER"), await add("VIEWER"), await app.signUp()];
  const invitation = await invite(invitee.email);
  await member.api.org.switch.mutate({ orgId });
  const stream = await app.subscribe(member, "watch", { orgId });
  await stream.next();
  const before = await dumpD1();

  expect(await call("org.delete")).toBe("OK");
  for (const user of [owner, second, member]) expect(await call("org.get", user)).toBe("NOT_FOUND");
  expect(await outcome(invitee.api.invitation.accept.mutate(invitation))).toBe("INVALID_TOKEN");
  app.advance(10);
  expect(await outcome(stream.next())).toBe("NOT_FOUND");

  await wait(app, 6.9);
  expect(await call("org.restore", member)).toBe("FORBIDDEN");
  expect(await call("org.restore", invitee)).toBe("NOT_FOUND");
  expect(await call("org.restore", second)).toBe("OK");
  const { organizations, memberships, invitations } = before;
  expect(await dumpD1()).toMatchObject({ organizations, memberships, invitations });
  expect((await member.api.auth.session.query()).session.currentOrgId).toBe(orgId);
  expect((await app.mail(member.email))[0].subject).toMatch(/restored$/);
  const { items } = await owner.api.org.listActivity.query({ orgId, limit: 2 });
  expect(items.map((it) => it.label)).toEqual([
    `${second.email} restored the organisation`,
    `${owner.email} deleted the organisation`,
  ]);
  expect(await outcome(invitee.api.invitation.accept.mutate(invitation))).toBe("OK");

  await wait(app, 8);
  expect(await call("org.get", member)).toBe("OK");
  expect(heard).toEqual(["OrgDeletionRequestedEvent", "OrgRestoredEvent"]);
});

test("every owner gets the link and finds it in the app, and a member gets neither", async () => {
  const { app, call, owner, orgId, add } = await start();
  const [second, unverified, member] = [await add("OWNER"), await add("OWNER"), await add("ADMIN")];
  await query("update identities set email_verified_at = null where id = ?", unverified.id);
  expect((await owner.api.org.listDeleted.query()).items).toEqual([]);
  await call("org.delete");
  const eraseAt = new Date(app.now + 7 * DAY * 1000).toISOString();
  for (const { api, email } of [owner, second, unverified]) {
    const [{ text }] = await app.mail(email);
    expect(text).toContain("/deleted-orgs");
    expect(text.includes("Acme")).toBe(email !== unverified.email);
    expect((await api.org.listDeleted.query()).items).toEqual([
      { id: orgId, name: "Acme", eraseAt },
    ]);
  }
  expect((await app.mail(member.email))[0].text).toMatch(/deleted “Acme”(?![^]*deleted-orgs)/);
  expect((await member.api.org.listDeleted.query()).items).toEqual([]);
  expect((await member.api.account.export.query()).organizations).toMatchObject([{ eraseAt }]);
});

test("after seven days it cannot be restored, and is erased", async () => {
  const { app, heard, call, owner } = await start();
  await call("org.delete");
  app.advance(7 * DAY);
  expect(await call("org.restore")).toBe("NOT_FOUND");
  expect((await owner.api.org.listDeleted.query()).items).toEqual([]);
  await app.sweep();
  for (const table of ["organizations", "memberships", "org_activity"])
    expect(await count(table)).toBe(0);
  expect(heard).toEqual(["OrgDeletionRequestedEvent", "OrgDeletedEvent"]);
});

test("a restore that is sent twice acts once", async () => {
  const { app, heard, call, owner, orgId } = await start();
  await call("org.delete");
  expect(await race(3, () => owner.api.org.restore.mutate({ orgId }))).toEqual({ OK: 3 });
  expect(await call("org.restore")).toBe("OK");
  expect(
    (await app.mail(owner.email)).filter((it) => it.subject.endsWith("restored")),
  ).toHaveLength(1);
  expect(heard).toEqual(["OrgDeletionRequestedEvent", "OrgRestoredEvent"]);
});

test("a restore that commits just before the erasure wins", async () => {
  const { app, call, owner, orgId } = await start();
  await call("org.delete");
  await app.settle();
  const late = new TestApp();
  late.advance(8 * DAY);
  late.before(/update "organizations"/, () => owner.api.org.restore.mutate({ orgId }));
  await late.sweep();
  expect(await owner.api.org.get.query({ orgId })).toMatchObject({ slug: "acme" });
});

test("a restore that commits just after the erasure has begun fails", async () => {
  const { app, call } = await start();
  await call("org.delete");
  await app.settle();
  const late = new TestApp();
  late.advance(8 * DAY);
  late.takeDown("queue");
  app.before(/update "organizations"/, async () => {
    await startOverdueRemovals(late.container());
    expect(await count("organizations")).toBe(1);
  });
  expect(await call("org.restore")).toBe("NOT_FOUND");
});

test("while it waits it keeps its slug, and takes no room until it is restored", async () => {
  const { call, owner, orgId } = await start({ config: { quotas: { ownedOrganizations: 1 } } });
  await call("org.delete");
  const next = await owner.api.org.create.mutate({ name: "Acme" });
  expect(next.slug).not.toBe("acme");
  expect(await call("org.restore")).toBe("LIMIT_REACHED");
  await owner.api.org.delete.mutate({ orgId: next.id });
  expect(await call("org.restore")).toBe("OK");
  expect((await owner.api.org.get.query({ orgId })).slug).toBe("acme");
});

test("if it requires two-factor, so does restoring it", async () => {
  const { app, call, orgId } = await start();
  await call("org.delete");
  await query("insert into two_factor_orgs values (?)", orgId);
  app.replace(secondFactor.add({ isOn: sql`true` }));
  app.env = { ...app.env };
  expect(await call("org.restore")).toBe("FORBIDDEN");
  await query("update sessions set second_factor_at = created_at");
  expect(await call("org.restore")).toBe("OK");
});

test("an owner whose account was deleted too restores the account, and then the organisation", async () => {
  const { app, call, owner, add } = await start();
  const member = await add("MEMBER");
  await call("org.delete");
  await owner.api.account.delete.mutate();
  await wait(app, 6);
  const back = await app.logIn(owner.email);
  expect(await call("org.restore", back)).toBe("ACCOUNT_PENDING_DELETION");
  await back.api.account.cancelDeletion.mutate();
  expect([await call("org.restore", back), await call("org.get", member)]).toEqual(["OK", "OK"]);
});

test("owners who are ousted first are warned, and a site admin can give it back to one", async () => {
  const { app, call, owner, orgId, add } = await start();
  const [removed, demoted, member] = [await add("OWNER"), await add("OWNER"), await add("ADMIN")];
  await owner.api.member.updateRole.mutate({ orgId, userId: demoted.id, role: "VIEWER" });
  for (const { id } of [removed, member])
    await owner.api.member.remove.mutate({ orgId, userId: id });
  const wasWarned = async ({ email }) =>
    /no longer an owner/.test((await app.mail(email))[0].subject);
  expect([await wasWarned(removed), await wasWarned(demoted), await wasWarned(member)]).toEqual([
    true,
    true,
    false,
  ]);
  await call("org.delete");
  expect(await call("org.restore", removed)).toBe("NOT_FOUND");

  const admin = await app.signUp({ isVerified: true });
  await makeSiteAdmin(app, admin);
  await query("update identities set is_banned = 1 where id = ?", owner.id);
  expect(await admin.api.org.listStranded.query({ userId: owner.id })).toHaveLength(1);
  await admin.api.org.appointOwner.mutate({ orgId, email: removed.email });
  expect([await call("org.restore", removed), await call("org.get", demoted)]).toEqual([
    "OK",
    "OK",
  ]);
});

test("a member who is erased while it waits has left when it comes back", async () => {
  const { app, heard, call, owner, orgId, add } = await start();
  await (await add("MEMBER")).api.account.delete.mutate();
  app.advance(28 * DAY);
  const back = await app.logIn(owner.email);
  await call("org.delete", back);
  await wait(app, 3);
  expect(await call("org.restore", back)).toBe("OK");
  expect((await back.api.member.list.query({ orgId })).items).toHaveLength(1);
  expect(heard).toEqual(["OrgDeletionRequestedEvent", "MemberRemovedEvent", "OrgRestoredEvent"]);
});

test("it is erased early with the account of its only member", async () => {
  const { app, heard, call } = await start();
  await call("org.delete");
  await query("update identities set delete_at = 1");
  await app.sweep();
  await wait(app, 1);
  expect([await count("identities"), await count("organizations")]).toEqual([0, 0]);
  expect(heard).toEqual(["OrgDeletionRequestedEvent", "OrgDeletedEvent"]);
});
