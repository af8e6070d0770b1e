// Finds the lasting id, the email and the name in an assertion, wherever a vendor puts them.
import { m } from "#messages/sso/en.ts";
import { ssoFailed } from "../errors.ts";
import { pickEmail } from "../protocol.ts";
import type { Person } from "../schema.ts";
import { attributeOf, childrenAt, descendants, textOf } from "./xml.ts";

const ENTRA_ID = "http://schemas.microsoft.com/identity/claims/objectidentifier";
/** These outrank a NameID, so only the exact name counts. The OIDs are eduPersonUniqueId and eduPersonTargetedID. */
const LASTING_IDS = [
  "urn:oasis:names:tc:SAML:attribute:subject-id",
  "urn:oasis:names:tc:SAML:attribute:pairwise-id",
  ENTRA_ID,
  "http://schemas.microsoft.com/ws/2008/06/identity/claims/primarysid",
  "urn:oid:1.3.6.1.4.1.5923.1.1.1.13",
  "urn:oid:1.3.6.1.4.1.5923.1.1.1.10",
];

// Vendors' names for one attribute, as `shorten` leaves them.
const EMAIL = ["email", "emailaddress", "mail", "primaryemail", "workemail", "useremail"];
const EMAIL_OIDS = ["0.9.2342.19200300.100.1.3", "1.2.840.113549.1.9.1", "1.2.840.113549.1.9.1.1"];
const PRINCIPAL = ["upn", "edupersonprincipalname", "1.3.6.1.4.1.5923.1.1.1.6", "samlsubject"];
const USERNAME = [...PRINCIPAL, "uid", "0.9.2342.19200300.100.1.1", "username"];
const FULL_NAME = ["displayname", "fullname", "2.16.840.1.113730.3.1.241"];
const GIVEN_NAME = ["givenname", "firstname", "2.5.4.42"];
const SURNAME = ["surname", "lastname", "familyname", "sn", "2.5.4.4"];

const shorten = (name: string) => name.toLowerCase().replace(/^.*[/:]|^user\.|[ _-]/g, "");

/** A list, since one name can come several times. */
export function attributesOf(assertion: Element) {
  return childrenAt(assertion, "AttributeStatement", "Attribute").map((it) => ({
    name: attributeOf(it, "Name"),
    friendlyName: attributeOf(it, "FriendlyName"),
    values: childrenAt(it, "AttributeValue").map(textOf).filter(Boolean),
  }));
}

/** Give it only what a signature covered. */
export function readPerson(assertion: Element, domains: string[]): Person {
  const attributes = attributesOf(assertion);
  const valuesOf = (...names: string[]) =>
    (["name", "friendlyName"] as const).flatMap((key) =>
      names.flatMap((name) =>
        attributes.flatMap((it) => (shorten(it[key]) === name ? it.values : [])),
      ),
    );
  const firstOf = (name: string) => attributes.find((it) => it.name === name)?.values[0];
  const has = (name: string) => descendants(assertion, name).length > 0;
  const lacking = (problem: string, message: string) =>
    has("EncryptedID") || has("EncryptedAttribute")
      ? ssoFailed("encrypted", m.isEncrypted())
      : ssoFailed(problem, message);

  const [element] = childrenAt(assertion, "Subject", "NameID");
  const format = attributeOf(element, "Format");
  const nameId = format.endsWith(":transient") ? "" : textOf(element);
  // Entra's `name` is the username. Elsewhere it is a text that the user may choose.
  const usernames = valuesOf(...USERNAME, ...(firstOf(ENTRA_ID) ? ["name"] : []));
  const email =
    pickEmail(valuesOf(...EMAIL, ...EMAIL_OIDS), domains) ?? pickEmail([nameId, ...usernames]);
  if (!email) throw lacking("email", m.noEmail());
  if (valuesOf("emailverified").some((it) => /^false$/i.test(it)))
    throw ssoFailed("email", m.emailUnverified());

  const standIn = valuesOf("nameidentifier", "objectguid")[0] ?? usernames[0];
  const login = nameId || standIn || (element || has("EncryptedID") ? "" : email);
  const ids = [
    format.endsWith(":persistent") && !nameId.includes("@") && nameId,
    ...LASTING_IDS.map(firstOf),
    login.toLowerCase() === email && email,
    login,
  ];
  const [subject, ...otherSubjects] = new Set(ids.flatMap((it) => it || []));
  if (!subject) throw lacking("subject", m.noLastingSubject());

  const inParts = [valuesOf(...GIVEN_NAME)[0], valuesOf(...SURNAME)[0]].join(" ").trim();
  const common = valuesOf("name", "cn", "2.5.4.3").find((it) => !it.includes("@"));
  return { subject, otherSubjects, email, name: valuesOf(...FULL_NAME)[0] ?? (inParts || common) };
}
