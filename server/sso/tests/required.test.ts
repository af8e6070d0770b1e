import { expect, test } from "vitest";
import { HOUR } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import built from "../../../build/server/index.js";
import { moveAddress } from "../../account/tests/changes.ts";
import { OPEN_DURING_STEPS } from "../../auth/guards.ts";
import { keyKinds } from "../../auth/keys.ts";
import { orgProcedure } from "../../orgs/guards.ts";
import { createCompany, PROVIDER, start } from "./company.ts";

test("it guards the organisation, and not the login or any other organisation", async () => {
  const { app, acme, orgId } = await start({ isRequired: true });
  const ann = await acme.invite(acme.at("ann"));
  const other = await ann.api.org.create.mutate({ name: "Other" });
  const jwt = app.bearer((await ann.api.auth.issueTokens.mutate()).accessToken);
  for (const client of [ann, jwt, await app.logIn(ann.email)]) {
    expect(await refusal(client.api.member.list.query({ orgId }))).toMatchObject({
      reason: "SSO_REQUIRED",
      setupPage: `/auth/sso/${orgId}`,
    });
    await client.api.org.get.query({ orgId: other.id });
  }
  expect(await acme.entry(await app.signUp({ email: acme.at("outsider") }))).toBe("NOT_FOUND");
  expect(await acme.roleOf(ann.email)).toBe("MEMBER");
  await ann.api.member.leave.mutate({ orgId });
});

test("passing the provider counts for one session, for 24 hours or as long as the provider says", async () => {
  const { app, acme } = await start({ isRequired: true });
  const ann = await acme.invite(acme.at("ann"));
  const [stolen, phone] = [ann.copy(), await app.logIn(ann.email)];
  await acme.link(ann);
  expect(await acme.entry(stolen)).toBe("NOT_SIGNED_IN");
  const brief = await acme.logIn({ email: ann.email, sessionEndsAt: app.now + HOUR * 1000 });
  await ann.api.auth.reauthenticate.mutate({ password: PASSWORD });
  const entries = () => Promise.all([ann, brief, phone].map((it) => acme.entry(it)));
  expect(await entries()).toEqual(["OK", "OK", "SSO_REQUIRED"]);
  app.advance(HOUR);
  expect((await entries()).slice(0, 2)).toEqual(["OK", "SSO_REQUIRED"]);
  app.advance(23 * HOUR);
  expect(await acme.entry(ann)).toBe("SSO_REQUIRED");
  await acme.pass(ann, ann.email);
  expect(await acme.entry(ann)).toBe("OK");
});

test("passing one organisation's provider does not open another's", async () => {
  const { app, acme } = await start({ isRequired: true });
  const rival = await createCompany(app, { isRequired: true });
  const ann = await acme.logIn(acme.at("ann"));
  await rival.invite(ann.email, "MEMBER", ann);
  await acme.prove(ann);
  expect(await rival.entry(ann)).toBe("OK");
  await query("insert into sso_employees values (?, ?, null)", rival.orgId, ann.id);
  expect([await acme.entry(ann), await rival.entry(ann)]).toEqual(["OK", "SSO_REQUIRED"]);
});

test("guests are exempt and marked, and nobody becomes one by changing their email", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true });
  const [guest, linked, unlinked] = [
    await acme.invite("guest@example.com"),
    await acme.invite(acme.at("ann")),
    await acme.invite(acme.at("bob")),
  ];
  await acme.link(linked);
  await linked.api.sso.unlink.mutate({ orgId });
  await moveAddress(app, unlinked, "bob@example.com");
  await app.settle();
  const employees = await query(
    "delete from sso_employees where user_id = ? returning *",
    unlinked.id,
  );
  expect(await acme.entry(unlinked), "before the listener has run").toBe("SSO_REQUIRED");
  await query("insert into sso_employees values (?, ?, ?)", ...Object.values(employees[0]));

  expect(await outcome(acme.set("removeDomain", { domain: acme.domain }))).toBe("FORBIDDEN");
  await query("delete from sso_domains");
  expect(await Promise.all([guest, linked, unlinked].map((it) => acme.entry(it)))).toEqual([
    "OK",
    "SSO_REQUIRED",
    "SSO_REQUIRED",
  ]);
  const { items } = await owner.api.member.list.query({ orgId });
  expect(items.filter((it) => it.isGuest).map((it) => it.email)).toEqual([guest.email]);
});

test("a broken provider locks no owner out, even with the quota of emails used up", async () => {
  const { app, acme, owner } = await start(
    { isRequired: true },
    { config: { quotas: { noticesPerHour: 3 } } },
  );
  const browser = await app.logIn(owner.email);
  expect(await outcome(acme.set("setJoinRole", { role: "VIEWER" }, browser))).toBe("LIMIT_REACHED");
  expect(await acme.entry(browser)).toBe("SSO_REQUIRED");
  expect((await acme.set("get", {}, browser)).connection.isRequired).toBe(true);
  await acme.set("require", { isRequired: false }, browser);
  expect(await acme.entry(browser)).toBe("OK");
  expect((await app.mail(owner.email))[0].text).toContain("optional");
});

test("requiring it mails the members whom it covers, once", async () => {
  const { app, acme, owner } = await start();
  const people = [await acme.invite(acme.at("ann")), await acme.invite("guest@example.com"), owner];
  for (const isRequired of [true, true, false]) await acme.set("require", { isRequired });
  const counts = [];
  for (const { email } of people)
    counts.push((await app.mail(email)).filter((it) => it.subject.includes("now requires")).length);
  expect(counts).toEqual([1, 0, 0]);
});

test("for 50,000 members, the request only stores a job for each 500", async () => {
  const { app, acme, orgId } = await start();
  await app.settle();
  await query(
    `with recursive n(i) as (select 1 union all select i + 1 from n where i < 50000)
      insert into identities (id, email, security_stamp, created_at) select 'u' || i, i || ?, '', 0 from n`,
    acme.at(""),
  );
  await query(
    "insert into memberships (org_id, user_id, role, created_at) select ?, id, 'MEMBER', 0 from identities where id like 'u%'",
    orgId,
  );
  await acme.set("require", { isRequired: true });
  const jobs = await query(
    "delete from jobs where name = 'org.mail-members' returning json_array_length(payload, '$.userIds') as size",
  );
  expect(jobs).toEqual(Array.from({ length: 100 }, () => ({ size: 500 })));
});

test("a procedure that is open during required steps is still guarded", async () => {
  const probe = orgProcedure("org:read")
    .meta(OPEN_DURING_STEPS)
    .query(() => "in");
  const { acme, orgId } = await start({ isRequired: true }, { routers: { probe } });
  const ann = await acme.invite(acme.at("ann"));
  expect(await outcome(ann.api.probe.query({ orgId }))).toBe("SSO_REQUIRED");
});

test("a kind of key that knows nothing of the rule is shut out", async () => {
  const admit = async () => ({
    userId: (await query("select id from identities"))[0].id,
    sessionId: "mine_1",
  });
  const { app, acme } = await start(
    { isRequired: true },
    { extensions: [keyKinds.add({ prefix: "mine_", admit })] },
  );
  expect(await acme.entry(app.bearer("mine_secret"))).toBe("SSO_REQUIRED");
});

test("the guard adds no round trip", async () => {
  const { app, owner, orgId } = await start({ isRequired: true });
  expect(await app.roundTrips(() => owner.api.org.get.query({ orgId }))).toEqual({ d1: 2, kv: 0 });
});

test("a page sends a member to the provider, and leaves them the way out", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true }, { worker: built });
  const [ann, browser] = [await acme.invite(acme.at("ann")), await app.logIn(owner.email)];
  const next = async (client, path) =>
    (await client.fetch(path)).headers.get("Location") ?? client.response.status;
  expect(await next(ann, "/orgs/acme")).toBe(`/auth/sso/${orgId}?redirect=%2Forgs%2Facme`);
  expect(await next(ann, `/auth/sso/${orgId}`)).toContain(`${PROVIDER}/saml/login?SAMLRequest=`);
  expect(
    await (await ann.fetch("/orgs/acme/members.data?_routes=routes/orgs/members")).text(),
  ).not.toContain(owner.email);
  expect([
    await next(ann, "/orgs/acme/settings"),
    await next(ann, "/orgs/acme/sso"),
    await next(browser, "/orgs/acme/sso"),
  ]).toEqual([200, 403, 200]);
});
