// Reads a provider's SAML metadata.
import { X509Certificate } from "node:crypto";
import { m } from "#messages/sso/en.ts";
import type { Container } from "../../platform/container.ts";
import { invalidInput } from "../../platform/errors.ts";
import type { SamlSettings } from "../schema.ts";
import { isProviderUrl } from "../urls.ts";
import { attributeOf, childrenAt, descendants, parseXml, textOf } from "./xml.ts";

const MAX_LENGTH = 200_000;
const MAX_CERTIFICATES = 10;

const invalid = (message: string) => invalidInput({ metadata: [message] });

function readCertificate(element: Element) {
  const text = textOf(element).replace(/-----[A-Z ]+-----|\s/g, "");
  try {
    const { subject, issuer, validTo } = new X509Certificate(Buffer.from(text, "base64"));
    return { text, subject, issuer, expiresAt: new Date(validTo).toISOString() };
  } catch {
    throw invalid(m.brokenCertificate());
  }
}

/** A chain may come in any order, and its authorities must not be trusted to sign answers. */
function leafOf(descriptor: Element) {
  const chain = descendants(descriptor, "X509Certificate").map(readCertificate);
  const authorities = chain.filter((it) => it.issuer !== it.subject).map((it) => it.issuer);
  return chain.find((it) => !authorities.includes(it.subject)) ?? [];
}

export function readMetadata(container: Container, xml: string): SamlSettings & { issuer: string } {
  if (!xml.trim()) throw invalid(m.noMetadata());
  if (xml.length > MAX_LENGTH) throw invalid(m.tooLong({ max: MAX_LENGTH }));
  const providers = descendants(parseXml(xml, invalid), "IDPSSODescriptor");
  const [provider] = providers;
  if (!provider || providers.length > 1) throw invalid(m.notOneProvider());
  const issuer = attributeOf(provider.parentNode as unknown as Element, "entityID");
  if (!issuer || issuer.length > 1024) throw invalid(m.noEntityId());

  const [redirect, post] = ["HTTP-Redirect", "HTTP-POST"].map((binding) =>
    childrenAt(provider, "SingleSignOnService").find(
      (it) => attributeOf(it, "Binding") === `urn:oasis:names:tc:SAML:2.0:bindings:${binding}`,
    ),
  );
  if (!redirect && !post) throw invalid(m.noBinding());
  const loginUrl = attributeOf(redirect ?? post, "Location");
  if (!isProviderUrl(container, loginUrl)) throw invalid(m.mustBePublicHttps());

  // All of them, since during a rollover nothing says which is in use.
  const listed = childrenAt(provider, "KeyDescriptor")
    .filter((it) => attributeOf(it, "use") !== "encryption")
    .flatMap(leafOf);
  const certificates = [...new Set(listed.map((it) => it.text))];
  const expiresAt = listed
    .map((it) => it.expiresAt)
    .toSorted()
    .at(-1);
  if (!expiresAt || certificates.length > MAX_CERTIFICATES)
    throw invalid(m.noCertificate({ max: MAX_CERTIFICATES }));
  const wantsSignedRequests = /^(true|1)$/.test(attributeOf(provider, "WantAuthnRequestsSigned"));
  return { issuer, loginUrl, isPost: !redirect, wantsSignedRequests, certificates, expiresAt };
}
