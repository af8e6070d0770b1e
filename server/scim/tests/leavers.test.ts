import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { count, dumpD1, query } from "#test/storage.ts";
import { moveAddress } from "../../account/tests/changes.ts";
import { MemberRemovedEvent } from "../../orgs/events.ts";
import { on } from "../../platform/events.ts";
import { createCompany } from "../../sso/tests/company.ts";
import { DirectoryGroupChangedEvent, DirectoryUserChangedEvent } from "../events.ts";
import { asMembers, connectVendor, startDirectory, USER } from "./vendor.ts";

const LEAVING = {
  "Entra's string": (vendor, path) =>
    vendor.patch(path, { op: "Replace", path: "active", value: "False" }),
  "an add, in capitals": (vendor, path) =>
    vendor.send("PATCH", path, {
      OPERATIONS: [{ OP: "ADD", PATH: "ACTIVE", VALUE: [{ value: "false" }] }],
    }),
  "no path": (vendor, path) => vendor.patch(path, { op: "replace", value: { active: false } }),
  "a whole URN": (vendor, path) =>
    vendor.patch(path, { op: "replace", path: `${USER}:active`, value: false }),
  "a PUT": async (vendor, path) =>
    vendor.send("PUT", path, { ...(await vendor.get(path)), active: false }),
  "a PUT with nothing else": (vendor, path) => vendor.send("PUT", path, { active: false }),
  "a DELETE": (vendor, path) => vendor.send("DELETE", path),
  "beside unknown attributes": (vendor, path) =>
    vendor.patch(
      path,
      { op: "add", path: "urn:custom:2.0:User:shoe", value: 9 },
      { op: "replace", value: { "x[": 1, active: false } },
    ),
  "beside mistakes": (vendor, path) =>
    vendor.patch(
      path,
      { op: "move", path: "title" },
      { op: "replace", path: "emails[a sw 1]", value: 1 },
      { op: "replace", value: { title: {}, active: false } },
    ),
  "beside a name that is taken": (vendor, path) =>
    vendor.patch(path, { op: "replace", value: { userName: "taken", active: false } }),
};

test.each(Object.entries(LEAVING))(
  "leaving by %s ends the access, and a repeat changes nothing",
  async (_, leave) => {
    const { app, acme, vendor } = await startDirectory();
    await vendor.add("taken");
    const path = `/Users/${await vendor.add(acme.at("ann"))}`;
    const ann = await acme.logIn(acme.at("ann"));
    expect((await leave(vendor, path)).code).toBeLessThan(300);
    expect([await acme.roleOf(ann.email), await ann.isSignedIn()]).toEqual([undefined, false]);
    expect((await refusal(acme.logIn(ann.email))).problem).toBe("directory");

    const state = async () =>
      app
        .settle()
        .then(dumpD1)
        .then((it) => [it.scim_users, it.org_activity]);
    const before = await state();
    expect([200, 404]).toContain((await leave(vendor, path)).code);
    expect(await state()).toEqual(before);
  },
);

test("a leaver keeps their account, their other sessions and their other organisations, and gets no email", async () => {
  const { app, acme, orgId, vendor } = await startDirectory();
  const ann = await acme.invite(acme.at("ann"));
  const other = await ann.api.org.create.mutate({ name: "Own" });
  await acme.link(ann);
  const begun = await acme.logIn(ann.email);
  await begun.api.auth.reauthenticate.mutate({ password: PASSWORD });
  const jwt = app.bearer((await begun.api.auth.issueTokens.mutate()).accessToken);
  const before = [await query("select * from identities"), await app.mail(ann.email)];

  const id = await vendor.add(ann.email);
  await vendor.patch(`/Users/${id}`, {
    op: "replace",
    value: { userName: acme.at("new"), password: "Changed123" },
  });
  await vendor.setActive(id, false);
  expect([await query("select * from identities"), await app.mail(ann.email)]).toEqual(before);
  expect(await Promise.all([ann, begun, jwt].map((it) => acme.entry(it)))).toEqual([
    "NOT_FOUND",
    "NOT_SIGNED_IN",
    "NOT_SIGNED_IN",
  ]);
  await ann.api.org.get.query({ orgId: other.id });
  expect((await refusal(acme.pass(ann, ann.email))).problem).toBe("directory");
  expect(await outcome(acme.invite(ann.email, "MEMBER", ann))).toBe("FORBIDDEN");

  await acme.owner.api.sso.require.mutate({ orgId, isRequired: true });
  await vendor.setActive(id, "True");
  await acme.invite(ann.email, "MEMBER", ann);
  expect(await acme.entry(ann), "what passed the provider before").toBe("SSO_REQUIRED");
});

test("a row finds a member who never used single sign-on, even after they change their email", async () => {
  const { app, acme, vendor } = await startDirectory();
  const earlier = await acme.invite(acme.at("ann"));
  const ids = [
    await vendor.add("upn@tenant.example", { emails: [{ value: earlier.email }] }),
    await vendor.add(acme.at("bob")),
  ];
  const later = await acme.invite(acme.at("bob"));
  for (const [at, user] of [earlier, later].entries()) {
    await moveAddress(app, user, `moved${at}@example.com`);
    await vendor.setActive(ids[at], false);
    expect(await acme.entry(user)).toBe("NOT_FOUND");
  }
});

test("a row binds no outsider and no unverified email, and a provisioned member is no guest", async () => {
  const { app, acme, vendor } = await startDirectory({ isRequired: true });
  const [outsider, unverified, guest] = [
    await app.signUp({ isVerified: true }),
    await app.signUp(),
    await acme.invite("guest@example.com"),
  ];
  await query("insert into memberships values (?, ?, 'MEMBER', 0)", acme.orgId, unverified.id);
  for (const { email } of [outsider, unverified, guest]) await vendor.add(email);
  expect(await query("select user_id from scim_users where user_id is not null")).toEqual([
    { user_id: guest.id },
  ]);
  expect(await acme.entry(guest)).toBe("SSO_REQUIRED");
});

test("a deactivation withdraws an invitation, and only active people join by logging in", async () => {
  const { acme, owner, orgId, vendor } = await startDirectory();
  await owner.api.invitation.create.mutate({ orgId, email: acme.at("ann"), role: "ADMIN" });
  await vendor.setActive(await vendor.add(acme.at("ann")), false);
  expect(await count("invitations")).toBe(0);
  for (const name of ["ann", "unlisted"])
    expect((await refusal(acme.logIn(acme.at(name)))).problem).toBe("directory");
  expect([await count("identities"), (await acme.logIn(owner.email)).id]).toEqual([1, owner.id]);

  const [{ id: tokenId }] = (await owner.api.scim.get.query({ orgId })).tokens;
  await owner.api.scim.revokeToken.mutate({ orgId, tokenId });
  expect([
    await outcome(acme.logIn(acme.at("ann"))),
    await outcome(acme.logIn(acme.at("unlisted"))),
  ]).toEqual(["SSO_FAILED", "OK"]);
});

test("deleting a rehired person's old row leaves them their access", async () => {
  const { acme, vendor } = await startDirectory();
  const emails = [{ value: acme.at("ann") }];
  const old = await vendor.add("old", { emails });
  await acme.logIn(acme.at("ann"));
  await vendor.setActive(old, false);
  await vendor.add("new", { emails });
  const ann = await acme.logIn(acme.at("ann"));
  await vendor.send("DELETE", `/Users/${old}`);
  expect(await acme.entry(ann)).toBe("OK");
});

test("it may remove an owner, with an email to the others, but not the last", async () => {
  const { app, acme, owner, vendor } = await startDirectory();
  const second = await acme.invite(acme.at("second"), "OWNER");
  const mailed = (await app.mail(second.email)).length;
  expect((await vendor.setActive(await vendor.add(second.email), false)).code).toBe(200);
  expect((await app.mail(owner.email))[0].text).toContain(second.email);
  expect(await app.mail(second.email)).toHaveLength(mailed);

  const id = await vendor.add(owner.email);
  for (const answer of [
    await vendor.setActive(id, false),
    await vendor.send("DELETE", `/Users/${id}`),
  ])
    expect(answer).toMatchObject({ code: 409, detail: expect.stringContaining("last owner") });
  expect([await acme.entry(owner), (await vendor.get(`/Users/${id}`)).active]).toEqual([
    "OK",
    true,
  ]);
});

test("a deactivation wins a race with a first login, whichever commits first", async () => {
  const { app, acme, vendor } = await startDirectory();
  const [ann, bob] = [await vendor.add(acme.at("ann")), await vendor.add(acme.at("bob"))];
  app.before(/insert into "memberships"/, () => vendor.setActive(ann, false));
  expect(await outcome(acme.logIn(acme.at("ann")))).toBe("SSO_FAILED");
  app.before(/update "scim_users" set "name_key"/, () => acme.logIn(acme.at("bob")));
  await vendor.setActive(bob, false);
  expect([await count("identities"), await count("memberships"), await count("sessions")]).toEqual([
    2, 1, 1,
  ]);
});

test("calls at once for one user leave one row, and lose no change", async () => {
  const { vendor } = await startDirectory();
  const made = await Promise.all(
    ["ann", "ANN", "Ann"].map((userName) => vendor.send("POST", "/Users", { userName })),
  );
  expect(made.map((it) => it.code).toSorted()).toEqual([201, 409, 409]);
  const path = `/Users/${made.find((it) => it.id).id}`;
  const values = { title: "Chief", active: false, nickName: "A" };
  await Promise.all(
    Object.entries(values).map(([name, value]) =>
      vendor.patch(path, { op: "replace", path: name, value }),
    ),
  );
  expect((await vendor.get("/Users")).Resources).toMatchObject([values]);
});

test("changes fire events, and appear in the activity", async () => {
  const seen = [];
  const extensions = [
    DirectoryUserChangedEvent,
    DirectoryGroupChangedEvent,
    MemberRemovedEvent,
  ].map((Class) =>
    on(Class, (event) => seen.push(`${event.type} ${event.change ?? ""}`.trim()), "seen"),
  );
  const { acme, owner, orgId, vendor } = await startDirectory({}, { extensions });
  const id = await vendor.add(acme.at("ann"));
  await acme.logIn(acme.at("ann"));
  const groupId = await vendor.addGroup("Sales", [id]);
  await vendor.patch(`/Groups/${groupId}`, { op: "add", path: "members", value: asMembers([id]) });
  await vendor.setActive(id, false);
  expect(seen.toSorted()).toEqual([
    "directory.group-changed added",
    "directory.user-changed added",
    "directory.user-changed deactivated",
    "member.removed",
  ]);
  const { items } = await owner.api.org.listActivity.query({ orgId });
  expect(items.slice(0, 3).map((it) => it.label)).toEqual([
    `The directory removed ${acme.at("ann")} from the organisation`,
    `The directory deactivated ${acme.at("ann")}`,
    "The directory added the group Sales",
  ]);
});

test("a member who moved to another email before the first sync is still found", async () => {
  const app = new TestApp();
  const acme = await createCompany(app);
  const members = [await acme.logIn(acme.at("ann")), await acme.invite(acme.at("bob"))];
  const vendor = await connectVendor(acme);
  for (const user of members) {
    const { email, id } = user;
    await moveAddress(app, user, `${id}@example.com`);
    await vendor.setActive(await vendor.add(email), false);
    expect(await query("select 1 from memberships where user_id = ?", id)).toEqual([]);
  }
});

test("an email that is given to a new person does not tie their row to the earlier holder", async () => {
  const { acme, vendor } = await startDirectory();
  const first = await vendor.add(acme.at("ann"));
  const ann = await acme.logIn({ email: acme.at("ann"), subject: "first" });
  await vendor.send("PUT", `/Users/${first}`, { userName: acme.at("renamed") });
  await vendor.setActive(await vendor.add(ann.email, { active: false }), true);
  expect(await acme.entry(ann)).toBe("OK");
  await vendor.setActive(first, false);
  expect((await refusal(acme.logIn({ email: acme.at("renamed"), subject: "first" }))).problem).toBe(
    "directory",
  );
});

test("a row that first matches a member as it is deactivated, or after that, removes them", async () => {
  const { acme, vendor } = await startDirectory();
  const [ann, bob] = [await acme.invite(acme.at("ann")), await acme.invite(acme.at("bob"))];
  const emails = ({ email }) => [{ value: "main@tenant.example", primary: true }, { value: email }];
  await vendor.patch(`/Users/${await vendor.add("a")}`, {
    op: "add",
    value: { emails: emails(ann), active: false },
  });
  await vendor.patch(`/Users/${await vendor.add("b", { active: false })}`, {
    op: "add",
    value: { emails: emails(bob) },
  });
  expect([await acme.entry(ann), await acme.entry(bob)]).toEqual(["NOT_FOUND", "NOT_FOUND"]);
});

test("someone who was deleted stays out when SCIM is no longer used", async () => {
  const { acme, vendor } = await startDirectory();
  const id = await vendor.add(acme.at("ann"));
  await acme.logIn(acme.at("ann"));
  await vendor.send("DELETE", `/Users/${id}`);
  await query("delete from scim_tokens");
  expect((await refusal(acme.logIn(acme.at("ann")))).problem).toBe("removed");
});
