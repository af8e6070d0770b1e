// Reads an assertion, and checks that it is meant for us, for this login and for now.
import { m } from "#messages/sso/en.ts";
import { ssoFailed, wrongClock } from "../errors.ts";
import { type Arrived, CLOCK_SKEW_MS, type Exchange } from "../protocol.ts";
import type { Person } from "../schema.ts";
import { urlsOf } from "../urls.ts";
import { attributesOf, readPerson } from "./person.ts";
import { attributeOf, childrenAt, descendants, textOf } from "./xml.ts";

const BEARER = "urn:oasis:names:tc:SAML:2.0:cm:bearer";

/** Entra rejects an id that starts with a digit. */
export const requestIdOf = ({ state }: Exchange) => `_${state}`;

export function describeAssertion(assertion: Element): Arrived {
  const first = (name: string) => descendants(assertion, name)[0];
  const attributes = Map.groupBy(attributesOf(assertion), (it) => `Attribute ${it.name}`);
  return {
    Issuer: textOf(first("Issuer")),
    NameID: textOf(first("NameID")),
    Audience: textOf(first("Audience")),
    Recipient: attributeOf(first("SubjectConfirmationData"), "Recipient"),
    IssueInstant: attributeOf(assertion, "IssueInstant"),
    SessionNotOnOrAfter: attributeOf(first("AuthnStatement"), "SessionNotOnOrAfter"),
    ...Object.fromEntries(
      [...attributes].map(([name, all]) => [name, all.flatMap((it) => it.values).join(", ")]),
    ),
  };
}

/** NaN if it is malformed. SAML's times are in UTC. */
function timeOf(element: Element | undefined, name: string): number | undefined {
  const text = attributeOf(element, name);
  return text ? Date.parse(text) : undefined;
}

function requireTimely(element: Element, now: Date, defaultEnd: number): void {
  const from = timeOf(element, "NotBefore") ?? 0;
  const until = timeOf(element, "NotOnOrAfter") ?? defaultEnd;
  const isTimely = from - CLOCK_SKEW_MS <= now.getTime() && now.getTime() < until + CLOCK_SKEW_MS;
  if (!isTimely) throw wrongClock(now);
}

/** Give it only what a signature covered. */
export function readAssertion(assertion: Element, exchange: Exchange): Person {
  const { container, connection } = exchange;
  const { issuer, orgId, domains } = connection;
  const { entityId: audience, acsUrl: recipient } = urlsOf(container, orgId);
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
  if (attributeOf(confirmation, "InResponseTo") !== requestIdOf(exchange))
    throw ssoFailed("request", m.wrongRequest());

  requireTimely(confirmation, container.now(), 0);
  for (const it of childrenAt(assertion, "Conditions"))
    requireTimely(it, container.now(), Infinity);

  const [statement] = childrenAt(assertion, "AuthnStatement");
  return {
    ...readPerson(assertion, domains),
    authenticatedAt: timeOf(statement, "AuthnInstant"),
    sessionEndsAt: timeOf(statement, "SessionNotOnOrAfter"),
  };
}
