// Reads an assertion, and checks that it is meant for us, for this login and for now.
import { m } from "#messages/sso/en.ts";
import { emailField } from "../../auth/fields.ts";
import { ssoFailed } from "../errors.ts";
import { type Arrived, CLOCK_SKEW_MS } from "../protocol.ts";
import type { Person } from "../schema.ts";
import { attributeOf, childrenAt, descendants, textOf } from "./xml.ts";

const BEARER = "urn:oasis:names:tc:SAML:2.0:cm:bearer";

// Vendors' names for one attribute, as `shorten` leaves them.
const EMAIL = [
  "email",
  "emailaddress",
  "mail",
  "0.9.2342.19200300.100.1.3",
  "1.2.840.113549.1.9.1",
  "1.2.840.113549.1.9.1.1",
];
const FULL_NAME = ["displayname", "fullname", "2.16.840.1.113730.3.1.241"];
const GIVEN_NAME = ["givenname", "firstname", "2.5.4.42"];
const SURNAME = ["surname", "lastname", "familyname", "sn", "2.5.4.4"];

const shorten = (name: string) => name.toLowerCase().replace(/^.*[/:]|^user\.|[ _-]/g, "");

export interface Expected {
  issuer: string;
  audience: string;
  recipient: string;
  requestId: string;
  now: Date;
}

/** A list, since one name can come several times. */
function attributesOf(assertion: Element): [string, string[]][] {
  return childrenAt(assertion, "AttributeStatement", "Attribute").map((it) => [
    attributeOf(it, "Name"),
    childrenAt(it, "AttributeValue").map(textOf),
  ]);
}

export function describeAssertion(assertion: Element): Arrived {
  const first = (name: string) => descendants(assertion, name)[0];
  const attributes = Map.groupBy(attributesOf(assertion), ([name]) => name);
  return {
    Issuer: textOf(first("Issuer")),
    NameID: textOf(first("NameID")),
    Audience: textOf(first("Audience")),
    Recipient: attributeOf(first("SubjectConfirmationData"), "Recipient"),
    IssueInstant: attributeOf(assertion, "IssueInstant"),
    ...Object.fromEntries(
      [...attributes].map(([name, all]) => [
        `Attribute ${name}`,
        all.flatMap(([, values]) => values).join(", "),
      ]),
    ),
  };
}

/** NaN if it is malformed. SAML's times are in UTC. */
function timeOf(element: Element | undefined, name: string): number | undefined {
  const text = attributeOf(element, name);
  return text ? Date.parse(text) : undefined;
}

function requireTimely(element: Element | undefined, now: Date, defaultEnd: number): void {
  const from = timeOf(element, "NotBefore") ?? 0;
  const until = timeOf(element, "NotOnOrAfter") ?? defaultEnd;
  const isTimely = from - CLOCK_SKEW_MS <= now.getTime() && now.getTime() < until + CLOCK_SKEW_MS;
  if (!isTimely) throw ssoFailed("clock", m.wrongClock({ now: now.toISOString() }));
}

function requireAddressed(
  assertion: Element,
  { issuer, audience, recipient, requestId, now }: Expected,
): void {
  if (textOf(childrenAt(assertion, "Issuer")[0]) !== issuer)
    throw ssoFailed("issuer", m.wrongIssuer({ expected: issuer }));

  const restrictions = childrenAt(assertion, "Conditions", "AudienceRestriction");
  const namesUs = (it: Element) => childrenAt(it, "Audience").map(textOf).includes(audience);
  if (restrictions.length === 0 || !restrictions.every(namesUs))
    throw ssoFailed("audience", m.wrongAudience({ expected: audience }));

  const confirmation = childrenAt(assertion, "Subject", "SubjectConfirmation")
    .filter((it) => attributeOf(it, "Method") === BEARER)
    .flatMap((it) => childrenAt(it, "SubjectConfirmationData"))
    .find((it) => attributeOf(it, "Recipient") === recipient);
  if (!confirmation) throw ssoFailed("recipient", m.wrongRecipient({ expected: recipient }));
  if (attributeOf(confirmation, "InResponseTo") !== requestId)
    throw ssoFailed("request", m.wrongRequest());

  requireTimely(confirmation, now, 0);
  for (const conditions of childrenAt(assertion, "Conditions"))
    requireTimely(conditions, now, Infinity);
}

/** Give it only what a signature covered. */
export function readAssertion(assertion: Element, expected: Expected): Person {
  requireAddressed(assertion, expected);
  const [nameId] = childrenAt(assertion, "Subject", "NameID");
  const subject = textOf(nameId);
  if (!subject || attributeOf(nameId, "Format").endsWith(":transient"))
    throw ssoFailed("subject", m.noLastingSubject());

  const attributes = attributesOf(assertion);
  const valuesOf = (names: string[]) =>
    names.flatMap((name) =>
      attributes.filter(([it]) => shorten(it) === name).flatMap(([, values]) => values),
    );
  const candidates = [...valuesOf(EMAIL), subject];
  const email = candidates.map((it) => emailField.safeParse(it).data).find(Boolean);
  if (!email) throw ssoFailed("email", m.noEmail());
  const [statement] = childrenAt(assertion, "AuthnStatement");
  return {
    subject,
    email,
    name: valuesOf(FULL_NAME)[0] ?? [valuesOf(GIVEN_NAME)[0], valuesOf(SURNAME)[0]].join(" "),
    authenticatedAt: timeOf(statement, "AuthnInstant"),
    sessionEndsAt: timeOf(statement, "SessionNotOnOrAfter"),
  };
}
