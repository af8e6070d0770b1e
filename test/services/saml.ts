// The XML of a SAML provider. samlify signs it.
import { generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { inflateRawSync } from "node:zlib";
import { Constants, SamlLib } from "samlify";

const SAML = "urn:oasis:names:tc:SAML:2.0";
const escape = (text) => String(text).replace(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((it) => Buffer.from(it)));
  const length =
    body.length < 128
      ? [body.length]
      : body.length < 256
        ? [0x81, body.length]
        : [0x82, body.length >> 8, body.length & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

/** Node cannot make a certificate, and a committed key would trip secret scanners. */
function makeKey(days, subject = "Test", issuer = subject) {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const algorithm = Buffer.from("300d06092a864886f70d01010b0500", "hex");
  const name = (text) =>
    der(0x30, der(0x31, der(0x30, Buffer.from("0603550403", "hex"), der(0x0c, text))));
  const time = (inDays) =>
    der(0x17, new Date(Date.now() + inDays * 864e5).toISOString().replace(/^..|[-:T]|\.\d+/g, ""));
  const spki = publicKey.export({ type: "spki", format: "der" });
  const fields = der(
    0x30,
    der(0x02, [1]),
    algorithm,
    name(issuer),
    der(0x30, time(-400), time(days)),
    name(subject),
    spki,
  );
  const certificate = der(
    0x30,
    fields,
    algorithm,
    der(0x03, [0], sign("sha256", fields, privateKey)),
  );
  return {
    privateKey: privateKey.export({ type: "pkcs8", format: "pem" }),
    certificate: certificate.toString("base64"),
  };
}

const keys = {};
/** The keys "expired" and "expiring" are as they say. Any other lasts ten years, and "a-by-b" names b as its issuer. */
const keyNamed = (name) =>
  (keys[name] ??= makeKey({ expired: -1, expiring: 40 }[name] ?? 3650, ...name.split("-by-")));

export function writeMetadata(origin, { issuer = origin, keys: names = "first", postsTo }) {
  const descriptors = names
    .split(",")
    .map(
      (name) =>
        `<md:KeyDescriptor use="${name === "encryption" ? name : "signing"}"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>${keyNamed(name).certificate}</X509Certificate></X509Data></KeyInfo></md:KeyDescriptor>`,
    );
  return `<?xml version="1.0"?>
<md:EntityDescriptor xmlns:md="${SAML}:metadata" entityID="${escape(issuer)}">
<md:IDPSSODescriptor protocolSupportEnumeration="${SAML}:protocol">${descriptors.join("")}
<md:SingleSignOnService Binding="${SAML}:bindings:HTTP-${postsTo ? "POST" : "Redirect"}" Location="${origin}/saml/${postsTo ? `post?to=${postsTo}` : "login"}"/>
</md:IDPSSODescriptor></md:EntityDescriptor>`;
}

function signed(xml, path, { key = "first", sha1 }) {
  return SamlLib.constructSAMLSignature({
    rawSamlMessage: xml,
    referenceTagXPath: path,
    privateKey: keyNamed(key).privateKey,
    signingCert: keyNamed(key).certificate,
    signatureAlgorithm: Constants.algorithms.signature[sha1 ? "RSA_SHA1" : "RSA_SHA256"],
    signatureConfig: {
      prefix: "ds",
      location: { reference: `${path}/*[local-name(.)='Issuer']`, action: "after" },
    },
    isBase64Output: false,
  });
}

/** Answers the request in `query`. Each key of `person` that is named here replaces what a good answer has, and `edits` change the XML before it is signed. */
export function writeAnswer(origin, query, person) {
  const request = inflateRawSync(Buffer.from(query.SAMLRequest, "base64")).toString();
  const acs = /AssertionConsumerServiceURL="([^"]+)"/.exec(request)[1];
  const {
    email,
    subject = email,
    format,
    attributes = [["email", email]],
    issuer = origin,
    audience = /Issuer[^>]*>([^<]+)/.exec(request)[1],
    recipient = acs,
    requestId = / ID="([^"]+)"/.exec(request)[1],
    method = "bearer",
    now = Date.now(),
    authenticatedAt = now,
    conditionsEndAt = now + 70 * 60_000,
    sessionEndsAt,
    signs = "assertion",
    status = "Success",
  } = person;
  const iso = (time) => new Date(time).toISOString();
  const optional = (name, value) => (value ? ` ${name}="${escape(value)}"` : "");
  const head = () =>
    ` ID="_${randomUUID()}" Version="2.0" IssueInstant="${iso(now)}"><saml:Issuer>${escape(issuer)}</saml:Issuer>`;
  const statements = attributes.map(
    ([name, value]) =>
      `<saml:Attribute Name="${escape(name)}"><saml:AttributeValue>${escape(value)}</saml:AttributeValue></saml:Attribute>`,
  );
  let xml = [
    `<samlp:Response xmlns:samlp="${SAML}:protocol" xmlns:saml="${SAML}:assertion" Destination="${acs}"${optional("InResponseTo", requestId)}${head()}`,
    `<samlp:Status><samlp:StatusCode Value="${SAML}:status:${status}"/></samlp:Status>`,
    `<saml:Assertion${head()}<saml:Subject>`,
    `<saml:NameID${optional("Format", format && `${SAML}:nameid-format:${format}`)}>${escape(subject)}</saml:NameID>`,
    `<saml:SubjectConfirmation Method="${SAML}:cm:${method}"><saml:SubjectConfirmationData NotOnOrAfter="${iso(now + 5 * 60_000)}"`,
    `${optional("Recipient", recipient)}${optional("InResponseTo", requestId)}/></saml:SubjectConfirmation></saml:Subject>`,
    `<saml:Conditions NotBefore="${iso(now)}" NotOnOrAfter="${iso(conditionsEndAt)}">`,
    audience &&
      `<saml:AudienceRestriction><saml:Audience>${escape(audience)}</saml:Audience></saml:AudienceRestriction>`,
    `</saml:Conditions><saml:AuthnStatement AuthnInstant="${iso(authenticatedAt)}"${optional("SessionNotOnOrAfter", sessionEndsAt && iso(sessionEndsAt))}/>`,
    `<saml:AttributeStatement>${statements.join("")}</saml:AttributeStatement></saml:Assertion></samlp:Response>`,
  ].join("");
  for (const [pattern, text] of person.edits ?? []) xml = xml.replace(new RegExp(pattern), text);
  if (/assertion|both/.test(signs)) xml = signed(xml, "/*/*[local-name(.)='Assertion']", person);
  if (/response|both/.test(signs)) xml = signed(xml, "/*", person);
  return {
    acs,
    request,
    SAMLResponse: Buffer.from(xml).toString("base64"),
    RelayState: query.RelayState,
  };
}
