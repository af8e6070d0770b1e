import { beforeEach, expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import built from "../../../build/server/index.js";
import { protocol } from "../saml/login.ts";
import { readMetadata } from "../saml/metadata.ts";
import { createCompany, samlWith, start } from "./company.ts";
import recorded from "./pysaml2.json";

const CLAIMS = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims";
const ENTRA_ID = "http://schemas.microsoft.com/identity/claims/objectidentifier";
let app, acme, email;

beforeEach(async () => {
  ({ app, acme } = await start());
  email = acme.at("ann");
});

/** "OK", or the problem with an answer that `alter` may have changed after it was signed. */
async function attempt(person, alter = (xml) => xml) {
  const client = app.client();
  const answer = await acme.ask(client, { email, ...person });
  const SAMLResponse = Buffer.from(
    alter(Buffer.from(answer.SAMLResponse, "base64").toString()),
  ).toString("base64");
  const result = await acme.complete(client, { ...answer, SAMLResponse }).then(
    () => "OK",
    ({ data }) => data.problem ?? data.reason,
  );
  expect(await client.isSignedIn()).toBe(result === "OK");
  return result;
}

test("a signature on the assertion (Entra), the response (Google) or both will do, and none will not", async () => {
  for (const signs of ["assertion", "response", "both"])
    expect(await attempt({ signs }), signs).toBe("OK");
  expect(await attempt({ signs: "nothing" })).toBe("unsigned");
  expect(await attempt({ key: "second" })).toBe("certificate");
});

test.each(["assertion", "response"])(
  "with the %s signed, an altered answer or a second assertion is rejected",
  async (signs) => {
    const victim = acme.at("boss");
    const assertion = /<saml:Assertion[^]*<\/saml:Assertion>/;
    const forged = (xml) =>
      xml
        .replace(/<ds:Signature[^]*<\/ds:Signature>/, "")
        .replaceAll(email, victim)
        .replace('ID="', 'ID="x');
    for (const [alter, problem] of [
      [(xml) => xml.replaceAll(email, victim), "certificate"],
      [(xml) => xml.replace(/Recipient="/, 'Extra="1" $&'), "certificate"],
      [(xml) => xml.replace(assertion, (it) => forged(it) + it), "format"],
      [(xml) => xml.replace(assertion, (it) => it + forged(it)), "format"],
      [
        (xml) =>
          xml.replace(assertion, (it) => `<samlp:Extensions>${it}</samlp:Extensions>${forged(it)}`),
        "format",
      ],
      [
        (xml) =>
          xml.replace(assertion, (it) => `${it}<samlp:Extensions>${forged(it)}</samlp:Extensions>`),
        "format",
      ],
      [(xml) => xml.replace(assertion, "<saml:EncryptedAssertion/>"), "encrypted"],
      [(xml) => `<!DOCTYPE a>${xml}`, "format"],
      [(xml) => xml.replace("<samlp:Status>", `${"<a/>".repeat(2500)}$&`), "size"],
    ])
      expect(await attempt({ signs }, alter), String(alter)).toBe(problem);
    expect(await count("identities")).toBe(1);
  },
);

test("a comment cannot cut an email short", async () => {
  const person = { email: `${acme.at("boss")}.evil.example` };
  expect(await attempt(person, (xml) => xml.replaceAll(".evil", "<!---->.evil"))).toBe("domain");
});

test("an algorithm that the library lacks is named, and not blamed on the certificate", async () => {
  for (const [ours, theirs] of [
    ["#rsa-sha256", "#rsa-sha384"],
    ["#rsa-sha256", "#ecdsa-sha256"],
    ["#rsa-sha256", "#sha512-rsa-MGF1"],
    ["#rsa-sha256", "#hmac-sha256"],
    ["xmlenc#sha256", "xmldsig-more#sha384"],
  ])
    expect(await attempt({}, (xml) => xml.replace(ours, theirs)), theirs).toBe("algorithm");
});

test("answers as public reports show them", async () => {
  const noNameId = ["<saml:NameID.*</saml:NameID>", ""];
  const encrypted = ["<saml:AttributeStatement>", "$&<saml:EncryptedAttribute/>"];
  for (const [person, result] of [
    [{ edits: [noNameId] }, "OK"],
    [{ edits: [[' InResponseTo="[^"]+"', ""]] }, "OK"],
    [{ edits: [[' InResponseTo="[^"]+"/>', "/>"]] }, "request"],
    [{ edits: [[' NotOnOrAfter="[^"]+"', ""]] }, "format"],
    [{ edits: [[noNameId[0], "<saml:EncryptedID/>"]] }, "encrypted"],
    [{ edits: [encrypted], subject: "1", attributes: [] }, "encrypted"],
    [{ edits: [encrypted] }, "OK"],
    [{ attributes: [["street", "1 Main St&#13;"]], edits: [["&#38;#13;", "&#13;"]] }, "OK"],
    [{ attributes: [["http://schemas.auth0.com/email_verified", "false"]] }, "email"],
    [{ attributes: [["http://schemas.auth0.com/email_verified", "true"]] }, "OK"],
    [{ subject: acme.at("bob_example.com#EXT#"), attributes: [] }, "email"],
    [{ audience: (await acme.set("get")).acsUrl }, "audience"],
  ])
    expect(await attempt(person), JSON.stringify(person)).toBe(result);
  expect(await attempt({}, (xml) => xml.replace(/SignatureValue>.{8}/, "$&&#13;\n"))).toBe("OK");

  const client = app.client();
  const { user } = await acme.complete(client, {
    ...(await acme.ask(client, email)),
    RelayState: "",
  });
  expect(user.email, "with no RelayState").toBe(email);
});

test("a lasting id outranks the NameID, so a rename keeps the account and a newcomer does not get it", async () => {
  const as = (name, id) => ({ email: acme.at(name), attributes: [[ENTRA_ID, id]] });
  const { id } = await acme.logIn(email);
  expect((await acme.logIn(acme.at("ANN"))).id).toBe(id);
  expect((await acme.logIn(as("ann", "1"))).id, "a link from before").toBe(id);
  expect((await acme.logIn(as("renamed", "1"))).id).toBe(id);
  expect(await outcome(acme.logIn(as("ann", "2")))).toBe("SSO_LINK_REQUIRED");

  // As earlier releases stored it.
  await query("update sso_links set subject = ? where user_id = ?", acme.at("Ann"), id);
  expect((await acme.logIn(as("Ann", "1"))).id).toBe(id);
});

test("which attribute is the subject", async () => {
  const transient = { subject: "x", format: "transient" };
  const nested = [
    ["<saml:AttributeValue>(id\\d+)", "<saml:AttributeValue><saml:NameID>$1</saml:NameID>"],
  ];
  for (const [at, [name, person, expected]] of [
    ["urn:oasis:names:tc:SAML:attribute:pairwise-id", {}],
    ["urn:oid:1.3.6.1.4.1.5923.1.1.1.10", { ...transient, edits: nested }],
    ["urn:oid:1.3.6.1.4.1.5923.1.1.1.6", transient],
    [`${CLAIMS}/nameidentifier`, transient],
    ["objectGUID", { subject: "" }],
    [ENTRA_ID, { subject: "Opaque", format: "persistent" }, "Opaque"],
    ["uid", { subject: "opaque" }, "opaque"],
  ].entries()) {
    const attributes = [
      [name, `id${at}`],
      ["mail", acme.at(at)],
    ];
    const { id } = await acme.logIn({ email: acme.at(at), attributes, ...person });
    expect(await query("select subject from sso_links where user_id = ?", id), name).toEqual([
      { subject: expected ?? `id${at}` },
    ]);
  }
});

test("a username stands in for a missing email, but a name or another address does not", async () => {
  const friendly = [['Name="x"', '$& FriendlyName="mail"']];
  for (const [attributes, result, edits] of [
    [[[`${CLAIMS}/upn`, email]], "OK"],
    [[["urn:oid:0.9.2342.19200300.100.1.1", email]], "OK"],
    [[["saml_subject", email]], "OK"],
    [[["x", email]], "OK", friendly],
    [
      [
        ["mail", "ann@example.com"],
        ["mail", email],
      ],
      "OK",
    ],
    [
      [
        ["mail", "ann@example.com"],
        ["username", email],
      ],
      "domain",
    ],
    [[[`${CLAIMS}/name`, email]], "email"],
    [
      [
        [`${CLAIMS}/name`, email],
        [ENTRA_ID, "1"],
      ],
      "OK",
    ],
  ])
    expect(await attempt({ subject: "1", attributes, edits }), String(attributes)).toBe(result);
  for (const [at, name] of [`${CLAIMS}/name`, "cn", "givenName"].entries()) {
    const person = {
      email: acme.at(at),
      attributes: [
        ["displayName", ""],
        [name, "Bo"],
      ],
    };
    expect((await acme.pass(app.client(), person)).user.name, name).toBe("Bo");
  }
});

test("of a chain, in any order and with PEM armour, only the leaf is trusted", async () => {
  const { metadata } = await samlWith({ keys: "ca,leaf-by-ca" });
  const chain = metadata
    .replace(/<\/X509Data>.*?<X509Data>/, "")
    .replace(
      /(<X509Certificate>)([^<]+)/g,
      "$1-----BEGIN CERTIFICATE-----\n$2\n-----END CERTIFICATE-----",
    )
    .replace("<md:IDPSSODescriptor", '$& WantAuthnRequestsSigned="true"');
  await acme.set("saveConnection", { saml: { metadata: chain } });
  expect([await attempt({ key: "leaf-by-ca" }), await attempt({ key: "ca" })]).toEqual([
    "OK",
    "certificate",
  ]);
  expect((await acme.set("get")).connection.wantsSignedRequests).toBe(true);
});

test("the request suits Entra and Keycloak: no context, format, subject or signature, and no leading digit", async () => {
  const { request, url } = await acme.ask(app.client(), email, { email });
  expect(request).not.toMatch(/RequestedAuthnContext|Format=|Subject|Signature/);
  expect(request).toMatch(/ ID="_\w+"/);
  expect([...new URL(url).searchParams.keys()].toSorted()).toEqual([
    "RelayState",
    "SAMLRequest",
    "login_hint",
  ]);
  const metadata = await (await app.client().fetch(`/auth/sso/${acme.orgId}/metadata`)).text();
  expect(metadata).toContain('AuthnRequestsSigned="false"');
  expect(metadata).toMatch(/:persistent<.*:emailAddress<.*<AssertionConsumerService/s);
  expect(metadata).toContain(`Location="${(await acme.set("get")).acsUrl}"`);
});

test("the clock may be 3 minutes out, and both the conditions and the confirmation must hold", async () => {
  const minutes = (count) => app.now + count * 60_000;
  const people = [
    { now: minutes(2) },
    { now: minutes(-7) },
    { now: minutes(4) },
    { now: minutes(-9) },
    { conditionsEndAt: minutes(-4) },
    { sessionEndsAt: minutes(-4) },
    { sessionEndsAt: minutes(-1) },
  ];
  const results = [];
  for (const person of people) results.push(await attempt(person));
  expect(results).toEqual(["OK", "OK", "clock", "clock", "clock", "clock", "OK"]);
});

test("a NameID may be opaque and have no format, but may not be transient", async () => {
  expect(await attempt({ subject: "Uz2Pqz1X", format: "transient" })).toBe("subject");
  expect(await attempt({ subject: "Uz2Pqz1X" })).toBe("OK");
  expect(await attempt({ subject: "Uz2Pqz1X", format: "persistent" })).toBe("OK");
});

test("the email comes from any vendor's attribute, and then from the NameID", async () => {
  for (const name of [
    `${CLAIMS}/emailaddress`,
    "urn:oid:1.2.840.113549.1.9.1",
    "urn:oid:0.9.2342.19200300.100.1.3",
    "User.email",
    "E-Mail",
  ])
    expect(await attempt({ subject: "1", attributes: [[name, email]] }), name).toBe("OK");
  const attributes = [
    [`${CLAIMS}/givenname`, "Bob"],
    [`${CLAIMS}/surname`, "<b>Lee"],
  ];
  expect(
    (await acme.pass(app.client(), { subject: acme.at("bob"), attributes })).user,
  ).toMatchObject({ email: acme.at("bob"), name: "Bob <b>Lee" });
  expect(
    await refusal(acme.pass(acme.owner, { subject: "2", attributes: [["manager", email]] })),
  ).toMatchObject({
    problem: "email",
    arrived: { NameID: "2", "Attribute manager": email },
  });
});

test("an attribute may be repeated for each value, as Keycloak does", async () => {
  const attributes = [
    ["Role", "a"],
    ["email", email],
    ["Role", "b"],
    ["email", ""],
  ];
  expect(await attempt({ subject: "1", attributes })).toBe("OK");
  expect(
    (await refusal(acme.pass(acme.owner, { email, attributes, audience: "x" }))).arrived[
      "Attribute Role"
    ],
  ).toBe("a, b");
});

test("every signing certificate is trusted, even an expired one, and an encryption certificate is not", async () => {
  await acme.set("saveConnection", { saml: await samlWith({ keys: "encryption,expired,second" }) });
  const results = [];
  for (const key of ["expired", "second", "encryption", "first"])
    results.push(await attempt({ key }));
  expect(results).toEqual(["OK", "OK", "certificate", "certificate"]);
});

test("an error names the field that is missing or wrong", async () => {
  for (const [person, problem] of [
    [{ audience: "" }, "audience"],
    [{ audience: "https://other.example" }, "audience"],
    [{ recipient: "" }, "recipient"],
    [{ recipient: "https://other.example/acs" }, "recipient"],
    [{ method: "holder-of-key" }, "recipient"],
    [{ requestId: "_other" }, "request"],
    [{ issuer: "other" }, "issuer"],
    [{ sha1: true }, "algorithm"],
    [{ status: "Responder" }, "denied"],
  ])
    expect(await attempt(person), JSON.stringify(person)).toBe(problem);
});

test("two organisations may have one entity ID and one key, and neither's answer works at the other", async () => {
  const rival = await createCompany(app, { isTested: false });
  for (const company of [acme, rival]) {
    await company.set("saveConnection", { saml: await samlWith({ issuer: "1" }) });
    await company.pass(company.owner, { email: company.owner.email, subject: "boss", issuer: "1" });
  }
  expect((await rival.logIn({ email: rival.at("x"), subject: "boss", issuer: "1" })).id).toBe(
    rival.owner.id,
  );
  const client = app.client();
  const [{ SAMLResponse }, ours] = [
    await rival.ask(client, { email, issuer: "1" }),
    await acme.ask(client, email),
  ];
  expect((await refusal(acme.complete(client, { ...ours, SAMLResponse }))).problem).toBe(
    "audience",
  );
});

test("an attacker who begins a login cannot collect the answer that a victim's browser posts", async () => {
  const attacker = app.client();
  const answer = await acme.ask(attacker, acme.owner.email);
  await acme.deliver(answer);
  expect(await outcome(acme.complete(attacker, { query: `?state=${answer.RelayState}` }))).toBe(
    "INVALID_TOKEN",
  );
});

test("the post needs no cookie and may be large, but not too large", async () => {
  const attributes = [
    ["email", email],
    ...Array.from({ length: 150 }, (_, at) => ["groups", `${at}`.padEnd(60, "g")]),
  ];
  expect(await attempt({ attributes })).toBe("OK");
  const { acs, RelayState } = await acme.ask(app.client(), email);
  const client = new TestApp({ worker: built }).client();
  const posted = await client.post(acs, { RelayState, SAMLResponse: "A".repeat(200_000) });
  const page = await client.fetch(new URL(posted.headers.get("Location"), acs).href);
  expect([page.status, await page.text()]).toEqual([
    400,
    expect.stringContaining("stop sending groups"),
  ]);
});

test("an answer that nobody asked for is dropped, and a login begins, once", async () => {
  const pages = new TestApp({ worker: built });
  const { acs, SAMLResponse } = await acme.ask(app.client(), { email, requestId: "" });
  const client = pages.client();
  const next = (await client.post(acs, { SAMLResponse })).headers.get("Location");
  expect((await client.fetch(next)).headers.get("Location")).toContain("SAMLRequest=");
  expect([(await client.fetch(next)).status, await count("identities")]).toEqual([400, 1]);
});

test("answers that pysaml2 wrote and xmlsec1 signed are read", async () => {
  const container = app.container();
  const { issuer, ...saml } = readMetadata(container, recorded.metadata);
  app.now = recorded.now;
  for (const [name, answer] of Object.entries(recorded.answers)) {
    const exchange = { container, connection: { orgId: "acme", issuer, saml }, state: "recorded" };
    const result = await protocol
      .identify(exchange, answer, {})
      .catch((error) => error.data.problem);
    expect(result.email ?? result, name).toBe(name === "sha1" ? "algorithm" : "ada@acme.test");
  }
});
