import * as fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { count, dumpD1, query } from "#test/storage.ts";
import { AppError } from "../../platform/errors.ts";
import { ssoEntitlements } from "../guards.ts";
import { readMetadata } from "../saml/metadata.ts";
import { Company, oidcAt, samlWith, start } from "./company.ts";

test("setting up takes sudo mode, and every change mails every owner", async () => {
  const { app, acme, owner } = await start();
  const second = await acme.invite("second@example.com", "OWNER");
  const domain = `eu.${acme.domain}`;
  const changes = [
    () => acme.publish(domain),
    () => acme.set("verifyDomain", { domain }),
    () => acme.set("removeDomain", { domain }),
    async () => acme.set("saveConnection", { saml: await samlWith({ keys: "first,second" }) }),
    () => acme.set("setJoinRole", { role: "VIEWER" }),
    () => acme.set("require", { isRequired: true }),
    () => acme.set("require", { isRequired: false }),
    () => acme.set("removeConnection"),
  ];
  const mailed = async () => [
    (await app.mail(owner.email)).length,
    (await app.mail(second.email)).length,
  ];
  for (const change of changes) {
    app.advance(11 * MINUTE);
    expect(await outcome(change())).toBe("REAUTH_REQUIRED");
    await owner.api.auth.reauthenticate.mutate({ password: PASSWORD });
    const before = await mailed();
    await change();
    expect(await mailed(), String(change)).toEqual(before.map((it) => it + 1));
  }
});

test("nobody gets in until an owner has tested it as themselves", async () => {
  const { app, acme, owner } = await start({ isTested: false });
  const admin = await acme.invite(acme.at("admin"), "ADMIN");
  for (const client of [app.client(), admin])
    expect(await outcome(acme.pass(client, admin.email))).toBe("NOT_FOUND");
  expect(await outcome(acme.set("require", { isRequired: true }))).toBe("FORBIDDEN");
  expect(await refusal(acme.pass(owner, admin.email))).toMatchObject({
    problem: "account",
    arrived: { NameID: admin.email },
  });

  const answer = await acme.ask(owner, acme.at("new"));
  const loggedOut = owner.copy();
  loggedOut.cookies.delete("cruz_session");
  expect(await outcome(acme.complete(loggedOut, answer))).toBe("NOT_FOUND");
  expect([await count("sso_links"), (await acme.set("get")).connection.isLive]).toEqual([0, false]);

  expect(await acme.pass(owner, owner.email)).toMatchObject({ wasTest: true });
  expect((await acme.logIn(owner.email)).id).toBe(owner.id);
  expect(
    (await refusal(acme.logIn({ email: owner.email, audience: "x" }))).arrived,
  ).toBeUndefined();
});

test("a test links with no click only the owner who saved the provider, in sudo mode", async () => {
  const { app, acme, owner, orgId } = await start({ isTested: false });
  const second = await acme.invite(acme.at("second"), "OWNER");
  expect(await outcome(acme.pass(second, second.email))).toBe("SSO_LINK_REQUIRED");
  app.advance(11 * MINUTE);
  expect(await outcome(acme.pass(owner, owner.email))).toBe("SSO_LINK_REQUIRED");
  expect(await outcome(owner.api.sso.finish.mutate({ orgId }))).toBe("SSO_LINK_REQUIRED");
  await owner.api.auth.reauthenticate.mutate({ password: PASSWORD });
  expect(await owner.api.sso.link.mutate({ orgId })).toMatchObject({ wasTest: true });
});

test("a new certificate or secret keeps the links, and a new issuer drops them", async () => {
  const { app, acme, owner } = await start({ isRequired: true });
  const ann = await acme.logIn(acme.at("ann"));
  await acme.set("saveConnection", { saml: await samlWith({ keys: "second" }) });
  expect((await acme.logIn({ email: ann.email, key: "second" })).id).toBe(ann.id);

  const underWay = await acme.ask(ann, { email: ann.email, key: "second" });
  await acme.set("saveConnection", { oidc: oidcAt() });
  expect([await outcome(acme.complete(ann, underWay)), await acme.entry(ann)]).toEqual([
    "INVALID_TOKEN",
    "SSO_REQUIRED",
  ]);
  await app.settle();
  expect(await count("sso_links")).toBe(0);
  await acme.pass(owner, owner.email);
  expect(await outcome(acme.logIn(ann.email))).toBe("SSO_LINK_REQUIRED");

  await acme.set("saveConnection", { oidc: { ...oidcAt(), clientSecret: "wrong" } });
  expect((await refusal(acme.logIn(owner.email))).problem).toBe("secret");
  await acme.set("saveConnection", { oidc: oidcAt() });
  expect((await acme.logIn(owner.email)).id).toBe(owner.id);
});

test("a secret is stored sealed, is never shown, and outlasts a rotation of the keys", async () => {
  const [first, second] = ["1a2b3c4d5e", "6f7a8b9c0d"].map((it) => it.repeat(4));
  const { acme, owner, orgId } = await start(
    { protocol: "oidc" },
    { vars: { ENCRYPTION_SECRET: first } },
  );
  const seen = [await dumpD1(), await acme.set("get"), await owner.api.account.export.query()];
  expect(JSON.stringify(seen)).not.toContain("s3cret");
  await new TestApp({
    vars: { ENCRYPTION_SECRET: second, ENCRYPTION_SECRET_PREVIOUS: first },
  }).sweep();
  const later = new Company(new TestApp({ vars: { ENCRYPTION_SECRET: second } }), orgId);
  expect((await later.logIn(owner.email)).id).toBe(owner.id);
});

test("broken metadata names its fault, and changes nothing", async () => {
  const { acme } = await start();
  const { metadata } = await samlWith();
  const before = await query("select * from sso_connections");
  for (const [broken, words] of [
    ["<html><p>Log in</html>", "XML"],
    ["{}", "XML"],
    [" ", "Choose your provider’s metadata file"],
    [metadata.padEnd(200_001), "longer than"],
    [metadata.slice(0, -30), "XML"],
    [metadata.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "DOCTYPE"],
    [metadata.replaceAll("IDPSSO", "SPSSO"), "exactly one"],
    [metadata.replace("entityID", "id"), "entityID"],
    [metadata.replace("HTTP-Redirect", "SOAP"), "HTTP-Redirect"],
    [metadata.replace(/Location="[^"]+"/, 'Location="javascript:alert(1)"'), "https"],
    [metadata.replace("signing", "encryption"), "signing certificates"],
    [metadata.replace(/Certificate>\w{20}/, "Certificate>"), "cannot be read"],
    [`<a>${"<b/>".repeat(3000)}</a>`, "elements"],
  ])
    expect(
      (await refusal(acme.set("saveConnection", { saml: { metadata: broken } }))).message,
      broken,
    ).toContain(words);
  expect(await outcome(acme.set("saveConnection"))).toBe("INVALID_INPUT");
  expect(await query("select * from sso_connections")).toEqual(before);
  await acme.set("saveConnection", {
    saml: { metadata: `\uFEFF\r\n${metadata.replaceAll("\n", "\r\n")}` },
  });
});

test("any metadata is read or rejected, and never breaks the reader", async () => {
  const container = new TestApp().container();
  const parts = (await samlWith({ keys: "first,second" })).metadata.split(/(?=[<>"= ])/);
  const odd = [
    "<",
    "</a>",
    "<a>",
    "<x:a/>",
    "<!--",
    "<![CDATA[",
    "<?",
    "&#0;",
    "&#x110000;",
    "&a;",
    '"',
    ' xmlns=""',
    ' a:b:c="1"',
    ' __proto__="1"',
    "\0",
    "\uD800",
    "<a>".repeat(1900),
    "",
  ];
  const edit = fc.tuple(
    fc.nat(parts.length),
    fc.nat(3),
    fc.oneof(fc.constantFrom(...odd), fc.constantFrom(...parts), fc.string({ unit: "binary" })),
  );
  const edited = fc
    .array(edit, { maxLength: 3 })
    .map((edits) => edits.reduce((all, it) => all.toSpliced(...it), parts).join(""));
  const outcomes = new Set();
  const property = fc.property(fc.oneof(edited, edited, fc.string()), (xml) => {
    try {
      outcomes.add(typeof readMetadata(container, xml).expiresAt);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      outcomes.add(error.reason);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(outcomes).toEqual(new Set(["string", "INVALID_INPUT"]));
});

test("with no verified domain, SSO cannot be required", async () => {
  const { acme } = await start();
  await acme.set("removeDomain", { domain: acme.domain });
  expect((await refusal(acme.set("require", { isRequired: true }))).message).toContain(
    "No domain is verified",
  );
});

test("an owner on another domain is told so, before they go to the provider", async () => {
  for (const isTested of [false, true]) {
    const { acme } = await start({ isTested });
    const consultant = await acme.invite(`${isTested}@example.com`, "OWNER");
    expect((await refusal(acme.set("start", {}, consultant))).message).toContain(
      `Your account’s email, ${consultant.email}, is not on a domain`,
    );
  }
});

test("an owner can add and verify many domains at one sitting", async () => {
  const { acme } = await start({}, { config: { quotas: { noticesPerHour: 3 } } });
  for (let at = 0; at < 11; at++) await acme.verify(`${at}.${acme.domain}`);
  expect((await acme.set("get")).domains.filter((it) => it.isVerified)).toHaveLength(12);
});

test("the app's owner says which organisations may use it, and any may switch it off", async () => {
  let isPaying = true;
  const { acme } = await start(
    { isRequired: true },
    { extensions: [ssoEntitlements.add(() => isPaying)] },
  );
  isPaying = false;
  expect(await outcome(acme.publish("new.example"))).toBe("FORBIDDEN");
  expect(await outcome(acme.logIn(acme.at("ann")))).toBe("FORBIDDEN");
  expect(await outcome(acme.set("require", { isRequired: true }))).toBe("FORBIDDEN");
  expect(await acme.set("get")).toMatchObject({ isAvailable: false });
  await acme.set("require", { isRequired: false });
  await acme.set("removeConnection");
});

test("owners are warned 30 and 7 days before a certificate expires, and when it has", async () => {
  const { app, acme, owner } = await start();
  await acme.set("saveConnection", { saml: await samlWith({ keys: "expiring" }) });
  const warnings = [];
  for (const days of [9, 2, 1, 22, 7, 30]) {
    await query("delete from mailbox");
    app.advance(days * DAY);
    await app.sweep();
    warnings.push(
      (await app.mail(owner.email)).filter((it) => it.text.includes("expiry date")).length,
    );
  }
  expect(warnings).toEqual([0, 1, 0, 1, 1, 0]);
});

test("erasing the organisation frees its domain, and leaves its people their accounts", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true });
  const ann = await acme.logIn(acme.at("ann"));
  await owner.api.org.delete.mutate({ orgId });
  app.advance(7 * DAY);
  await app.sweep();
  expect([
    await ann.isSignedIn(),
    await count("sso_links"),
    await count("sso_credentials"),
  ]).toEqual([true, 0, 0]);
  await (await new Company(app).found()).verify(acme.domain);
});

test("an owner from outside the company cannot put their own certificate behind its links", async () => {
  const { acme } = await start();
  const consultant = await acme.invite("consultant@example.com", "OWNER");
  expect(
    await outcome(
      acme.set("saveConnection", { saml: await samlWith({ keys: "second" }) }, consultant),
    ),
  ).toBe("FORBIDDEN");
});
