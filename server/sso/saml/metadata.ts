// Reads a provider's SAML metadata.
import { X509Certificate } from "node:crypto";
import { m } from "#messages/sso/en.ts";
import type { Container } from "../../platform/container.ts";
import { invalidInput } from "../../platform/errors.ts";
import type { SamlSettings } from "../schema.ts";
import { isProviderUrl } from "../urls.ts";
import { attributeOf, childrenAt, descendants, parseXml, textOf } from "./xml.ts";

const REDIRECT_BINDING = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";
const MAX_CERTIFICATES = 10;

const invalid = (message: string) => invalidInput({ metadata: [message] });

function expiryOf(certificate: string): number {
  try {
    return Date.parse(new X509Certificate(Buffer.from(certificate, "base64")).validTo);
  } catch {
    throw invalid(m.brokenCertificate());
  }
}

export function readMetadata(container: Container, xml: string): SamlSettings & { issuer: string } {
  const providers = descendants(parseXml(xml, invalid), "IDPSSODescriptor");
  const [provider] = providers;
  if (!provider || providers.length > 1) throw invalid(m.notOneProvider());
  const issuer = attributeOf(provider.parentNode as unknown as Element, "entityID");
  if (!issuer || issuer.length > 1024) throw invalid(m.noEntityId());

  const service = childrenAt(provider, "SingleSignOnService").find(
    (it) => attributeOf(it, "Binding") === REDIRECT_BINDING,
  );
  if (!service) throw invalid(m.noRedirectBinding());
  const loginUrl = attributeOf(service, "Location");
  if (!isProviderUrl(container, loginUrl)) throw invalid(m.mustBePublicHttps());

  // All of them, since during a rollover nothing says which is in use.
  const listed = childrenAt(provider, "KeyDescriptor")
    .filter((it) => attributeOf(it, "use") !== "encryption")
    .flatMap((it) => descendants(it, "X509Certificate")[0] ?? []);
  const certificates = [...new Set(listed.map((it) => textOf(it).replace(/\s/g, "")))];
  if (certificates.length === 0 || certificates.length > MAX_CERTIFICATES)
    throw invalid(m.noCertificate({ max: MAX_CERTIFICATES }));
  const expiresAt = new Date(Math.max(...certificates.map(expiryOf))).toISOString();
  return { issuer, loginUrl, certificates, expiresAt };
}
