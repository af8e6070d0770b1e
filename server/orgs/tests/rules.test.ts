import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { forbidden } from "#server/platform/errors.ts";
import { TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { membershipRules, seatLimit } from "../membership-rules.ts";
import { createTeam, makeSiteAdmin } from "./team.ts";

test("open invitations take seats, under a race too, and sending one again takes no second seat", async () => {
  const { owner, orgId } = await createTeam(
    new TestApp({ extensions: [seatLimit(() => sql`select 3`)] }),
  );
  const invite = (email) => owner.api.invitation.create.mutate({ orgId, email, role: "MEMBER" });
  expect(await race(5, (at) => invite(`new${at}@example.com`))).toEqual({
    OK: 2,
    LIMIT_REACHED: 3,
  });
  const [{ email }] = await query("select email from invitations");
  expect(await outcome(invite(email))).toBe("OK");
});

test("after the limit is lowered, only as many join as fit, and members keep their seats", async () => {
  let seats = 9;
  const app = new TestApp({ extensions: [seatLimit(() => seats)] });
  const { owner, orgId, invite, add } = await createTeam(app);
  const member = await add("MEMBER");
  const invited = [await app.signUp(), await app.signUp(), await app.signUp()];
  const links = await Promise.all(invited.map((it) => invite(it.email)));
  seats = 3;
  const accept = (at) => invited[at].api.invitation.accept.mutate(links[at]);
  expect(await race(3, accept)).toEqual({ OK: 1, LIMIT_REACHED: 2 });
  seats = 1;
  const input = { orgId, userId: member.id, role: "VIEWER" };
  expect(await outcome(owner.api.member.updateRole.mutate(input))).toBe("OK");
});

test("a limit on some roles applies to a change of role", async () => {
  const app = new TestApp({ extensions: [seatLimit(() => 1, ["ADMIN"])] });
  const { owner, orgId, add } = await createTeam(app);
  const members = [await add("MEMBER"), await add("MEMBER")];
  const promote = (at) =>
    owner.api.member.updateRole.mutate({ orgId, userId: members[at].id, role: "ADMIN" });
  expect(await race(2, promote)).toEqual({ OK: 1, LIMIT_REACHED: 1 });
});

test("every rule applies, to an owner whom an admin names too", async () => {
  const refuses = membershipRules.add({ beforeJoin: () => Promise.reject(forbidden("Closed.")) });
  const app = new TestApp({ extensions: [seatLimit(() => 9), refuses] });
  const { owner, orgId, add } = await createTeam(app);
  expect(await outcome(add("MEMBER"))).toBe("FORBIDDEN");
  const [admin, heir] = [
    await app.signUp({ isVerified: true }),
    await app.signUp({ isVerified: true }),
  ];
  await makeSiteAdmin(app, admin);
  await query("update identities set is_banned = 1 where id = ?", owner.id);
  await expect(admin.api.org.appointOwner.mutate({ orgId, email: heir.email })).rejects.toThrow(
    "Closed.",
  );
});

test("a member whose role is no longer declared counts as the lowest, and can be changed", async () => {
  const { owner, orgId, add } = await createTeam(new TestApp());
  const member = await add("ADMIN");
  await query("update memberships set role = 'GONE' where user_id = ?", member.id);
  expect([
    await outcome(member.api.org.get.query({ orgId })),
    await outcome(member.api.invitation.list.query({ orgId })),
    await outcome(owner.api.member.remove.mutate({ orgId, userId: member.id })),
  ]).toEqual(["OK", "FORBIDDEN", "OK"]);
});
