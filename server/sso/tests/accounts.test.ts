import { describe, expect, test } from "vitest";
import { NO_INBOX_LOGINS, DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome, race, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { moveAddress } from "../../account/tests/changes.ts";
import { IdentityCreatedEvent } from "../../auth/events.ts";
import { seatLimit } from "../../orgs/membership-rules.ts";
import { on } from "../../platform/events.ts";
import { Company, start } from "./company.ts";

describe.each(["saml", "oidc"])("by %s", (protocol) => {
  test("a first login makes a verified account, which is a member", async () => {
    const seen = [];
    const extensions = [on(IdentityCreatedEvent, ({ email }) => seen.push(email), "seen")];
    const { app, acme } = await start({ protocol }, { extensions });
    const client = app.client();
    const { user, redirect } = await acme.pass(client, acme.at("Ann"), { redirect: "/there" });
    expect([user.email, !!user.emailVerified, redirect, seen.at(-1)]).toEqual([
      acme.at("ann"),
      true,
      "/there",
      user.email,
    ]);
    expect(await acme.roleOf(user.email)).toBe("MEMBER");
    expect(await client.api.sso.listLinks.query()).toMatchObject([{ orgName: "Acme" }]);
  });

  test("an answer works once, and only in the browser that asked", async () => {
    const { app, acme, orgId } = await start({ protocol });
    const [ann, other] = [app.client(), app.client()];
    await acme.ask(other, acme.at("other"));
    const query = await acme.deliver(await acme.ask(ann, acme.at("ann")));
    const copy = ann.copy();
    for (const client of [other, app.client()])
      expect(await outcome(client.api.sso.complete.mutate({ orgId, query }))).toBe("INVALID_TOKEN");
    const outcomes = await race(3, () => copy.copy().api.sso.complete.mutate({ orgId, query }));
    expect(outcomes.OK).toBe(1);
    expect(await outcome(copy.api.sso.complete.mutate({ orgId, query }))).toBe("INVALID_TOKEN");

    const known = await acme.deliver(await acme.ask(ann, acme.at("ann")));
    expect(
      await race(3, () => ann.copy().api.sso.complete.mutate({ orgId, query: known })),
    ).toEqual({ OK: 1, INVALID_TOKEN: 2 });
    const late = await acme.ask(ann, { email: acme.at("ann"), now: app.now + 31 * 60_000 });
    app.advance(31 * MINUTE);
    expect(await outcome(acme.complete(ann, late))).toBe("INVALID_TOKEN");
  });

  test("only a fresh login at the provider starts sudo mode", async () => {
    const { app, acme } = await start({ protocol });
    const { email } = await acme.logIn(acme.at("ann"));
    const old = app.now - DAY * 1000;
    const ann = await acme.logIn({
      email,
      authenticatedAt: old,
      claims: { auth_time: old / 1000 },
    });
    const sudo = () => outcome(ann.api.account.changeEmail.mutate({ newEmail: "new@example.com" }));
    expect(await sudo()).toBe("REAUTH_REQUIRED");
    const answer = await acme.ask(ann, email, { reauthenticate: true });
    expect(answer.request ?? answer.url).toMatch(/ForceAuthn="true"|prompt=login/);
    await acme.complete(ann, answer);
    expect(await sudo()).toBe("OK");
  });

  test("if the provider will not ask again, an emailed link starts sudo mode", async () => {
    const { acme } = await start({ protocol });
    const person = { email: acme.at("ann"), authenticatedAt: 1, omitsTime: true };
    await acme.logIn(person);
    const ann = await acme.logIn(person);
    const sudo = () => outcome(ann.api.account.changeEmail.mutate({ newEmail: "new@example.com" }));
    expect(await acme.pass(ann, person, { reauthenticate: true })).toMatchObject({ isStale: true });
    expect(await sudo()).toBe("REAUTH_REQUIRED");
    await acme.prove(ann);
    expect(await sudo()).toBe("OK");
  });

  test("a first login in two tabs logs both in", async () => {
    const { app, acme, orgId } = await start({ protocol });
    const browser = app.client();
    const answer = async (email) => acme.deliver(await acme.ask(browser, email));
    const queries = [await answer(acme.at("ann")), await answer(acme.at("ann"))];
    const complete = (at) => browser.copy().api.sso.complete.mutate({ orgId, query: queries[at] });
    expect([await race(2, complete), await count("identities")]).toEqual([{ OK: 2 }, 2]);

    const bob = await app.signUp({ email: acme.at("bob"), isVerified: true });
    await refusal(acme.pass(browser, bob.email));
    const token = await app.linkToken(bob.email, "finish");
    await refusal(acme.pass(browser, bob.email));
    expect(
      (await browser.api.sso.finish.mutate({ orgId, token })).user.id,
      "by the first tab's link",
    ).toBe(bob.id);
  });
});

test("a link is by subject, and works only while both emails are on a verified domain", async () => {
  const { app, acme } = await start();
  const ann = await acme.logIn({ email: acme.at("ann"), subject: "1" });
  expect((await acme.logIn({ email: acme.at("renamed"), subject: "1" })).id).toBe(ann.id);
  expect((await refusal(acme.logIn({ email: "ann@example.com", subject: "1" }))).problem).toBe(
    "domain",
  );
  await moveAddress(app, ann, "ann@example.com");
  expect((await refusal(acme.logIn({ email: acme.at("ann"), subject: "1" }))).problem).toBe(
    "account",
  );
});

test("a verified account is linked only when its owner confirms, in the browser that began", async () => {
  const { app, acme, orgId } = await start();
  const ann = await app.signUp({ email: acme.at("ann"), isVerified: true });
  const [browser, attacker] = [app.client(), app.client()];
  expect(await outcome(acme.pass(attacker, ann.email))).toBe("SSO_LINK_REQUIRED");
  const attackersMail = await app.linkToken(ann.email, "finish");
  expect(await outcome(acme.pass(browser, ann.email))).toBe("SSO_LINK_REQUIRED");
  const token = await app.linkToken(ann.email, "finish");

  expect(await outcome(attacker.api.sso.finish.mutate({ orgId }))).toBe("SSO_LINK_REQUIRED");
  for (const client of [browser, ann])
    expect(await outcome(client.api.sso.finish.mutate({ orgId, token: attackersMail }))).toBe(
      "INVALID_TOKEN",
    );
  expect(await outcome(acme.pass(ann, ann.email)), "being logged in is no consent").toBe(
    "SSO_LINK_REQUIRED",
  );
  expect([await acme.roleOf(ann.email), await ann.api.sso.listLinks.query()]).toEqual([
    undefined,
    [],
  ]);

  expect((await browser.api.sso.finish.mutate({ orgId, token })).user.id).toBe(ann.id);
  expect((await acme.logIn(ann.email)).id).toBe(ann.id);
  await app.client().api.account.undo.mutate({
    token: await app.linkToken(ann.email, "undo"),
    newPassword: "Recovered1",
  });
  expect(await outcome(acme.logIn(ann.email))).toBe("SSO_LINK_REQUIRED");
});

test("another account cannot confirm it, and a new subject with an old email must be confirmed again", async () => {
  const { app, acme, owner, orgId } = await start();
  const ann = await acme.logIn({ email: acme.at("ann"), subject: "old" });
  const rehired = { email: ann.email, subject: "new" };
  expect((await refusal(acme.pass(owner, rehired))).problem, "a member stays who they are").toBe(
    "account",
  );
  expect(await outcome(acme.pass(owner, rehired, { email: ann.email }))).toBe("SSO_LINK_REQUIRED");
  expect(await outcome(owner.api.sso.link.mutate({ orgId }))).toBe("FORBIDDEN");
  await acme.link(ann, rehired);
  expect((await acme.logIn(rehired)).id).toBe(ann.id);
  expect(await outcome(acme.logIn({ email: ann.email, subject: "old" }))).toBe("SSO_LINK_REQUIRED");
  expect((await app.mail(ann.email)).map((it) => it.text).join()).toContain("/undo/");
});

test("a reset lists the link, and ends it unless it is kept", async () => {
  const { app, acme } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  const token = await app.resetLink(ann.email);
  const { auth } = app.client().api;
  expect(await auth.listKeepable.query({ purpose: "reset-password", token })).toMatchObject([
    { label: "Single sign-on through Acme" },
  ]);
  await auth.resetPassword.mutate({ token, newPassword: "NewSecret2", keep: [] });
  expect(await outcome(acme.logIn(ann.email))).toBe("SSO_LINK_REQUIRED");
});

test.each([
  ["on", true, "OK"],
  ["switched off", false, "SSO_LINK_REQUIRED"],
])("a reset that names nothing to end, with the feature %s", async (_, enabled, expected) => {
  const { app, acme } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  const then = new TestApp({ config: { sso: { enabled } } });
  // The second must not revive a link that missed the first.
  for (const it of [then, app]) {
    const token = await it.resetLink(ann.email);
    await it.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2" });
  }
  expect(await outcome(acme.logIn(ann.email))).toBe(expected);

  const owner = app.client();
  await owner.api.auth.login.mutate({ email: ann.email, password: "NewSecret2" });
  expect(await owner.api.sso.listLinks.query()).toHaveLength(Number(enabled));
  await acme.link(owner, ann.email);
  expect((await acme.logIn(ann.email)).id).toBe(ann.id);
});

test("the link of someone who has left is no login method", async () => {
  const { acme, orgId } = await start({}, { config: NO_INBOX_LOGINS });
  const ann = await acme.invite(acme.at("ann"));
  await acme.link(ann);
  await ann.api.member.leave.mutate({ orgId });
  expect(await outcome(ann.api.account.removePassword.mutate())).toBe("LAST_WAY_IN");
});

test("joining gives the role of the setting or of an invitation, but never an owner's", async () => {
  const { acme, owner, orgId } = await start();
  await acme.set("setJoinRole", { role: "VIEWER" });
  for (const role of ["ADMIN", "OWNER"])
    await owner.api.invitation.create.mutate({ orgId, email: acme.at(role), role });
  const roles = [];
  for (const name of ["ann", "admin", "owner"])
    roles.push(await acme.roleOf((await acme.logIn(acme.at(name))).email));
  expect(roles).toEqual(["VIEWER", "ADMIN", undefined]);
  expect(await query("select role from invitations")).toEqual([{ role: "OWNER" }]);

  await owner.api.invitation.create.mutate({ orgId, email: acme.at("bob"), role: "ADMIN" });
  const token = await acme.app.linkToken(acme.at("bob"), "invitations");
  const bob = await acme.logIn(acme.at("bob"), { redirect: `/invitations/${token}` });
  await bob.api.invitation.decline.mutate({ token });
  expect(await acme.roleOf(bob.email)).toBeUndefined();
});

test("someone who left or was removed needs an invitation, even with a new account", async () => {
  const { acme, owner, orgId } = await start();
  const [ann, bob, cat] = [
    await acme.logIn(acme.at("ann")),
    await acme.logIn(acme.at("bob")),
    await acme.logIn(acme.at("cat")),
  ];
  await cat.api.member.leave.mutate({ orgId });
  for (const { id } of [ann, bob]) await owner.api.member.remove.mutate({ orgId, userId: id });
  await query("delete from identities where id = ?", bob.id);
  await query("delete from org_activity");
  for (const { email } of [ann, bob, cat])
    expect((await refusal(acme.logIn(email))).problem).toBe("removed");

  await owner.api.invitation.create.mutate({ orgId, email: ann.email, role: "VIEWER" });
  expect(await acme.entry(await acme.logIn(ann.email))).toBe("OK");
  await owner.api.member.remove.mutate({ orgId, userId: ann.id });
  await query("delete from sso_removals");
  expect((await refusal(acme.logIn(ann.email))).problem, "removed before the feature was on").toBe(
    "removed",
  );
});

test("with no seat left, no account is made", async () => {
  const { acme } = await start({}, { extensions: [seatLimit(() => 1)] });
  expect([await outcome(acme.logIn(acme.at("ann"))), await count("identities")]).toEqual([
    "LIMIT_REACHED",
    1,
  ]);
});

test("a login does not take the seat that an invitation holds", async () => {
  const { acme, owner, orgId } = await start({}, { extensions: [seatLimit(() => 2)] });
  await owner.api.invitation.create.mutate({ orgId, email: acme.at("ann"), role: "MEMBER" });
  expect(await outcome(acme.logIn(acme.at("bob")))).toBe("LIMIT_REACHED");
  expect(await outcome(acme.logIn(acme.at("ann")))).toBe("OK");
});

test("sign-ups count by connection, so that one office can bring many", async () => {
  const config = { throttle: { registrationPerClient: { max: 1 } }, sso: { signUpsPerHour: 3 } };
  const { app, acme } = await start({}, { config });
  const outcomes = [];
  for (const name of "abcd")
    outcomes.push(
      await outcome(acme.pass(app.client({ "CF-Connecting-IP": "10.9.9.9" }), acme.at(name))),
    );
  expect(outcomes).toEqual(["OK", "OK", "OK", "RATE_LIMITED"]);
});

test("a verified domain replaces the invite code only by setting", async () => {
  const { acme, orgId } = await start();
  const gated = (sso) =>
    new Company(
      new TestApp({ vars: { REGISTRATION_INVITE_CODE: "code" }, config: { sso } }),
      orgId,
    );
  const strict = gated({});
  const client = strict.app.client();
  expect(await outcome(strict.pass(client, acme.at("ann")))).toBe("INVALID_INVITE_CODE");
  await client.api.sso.finish.mutate({ orgId, inviteCode: "code" });
  expect(await outcome(gated({ domainsReplaceInviteCode: true }).logIn(acme.at("bob")))).toBe("OK");
});
