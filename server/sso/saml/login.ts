// Writes a SAML request, and checks the signature on its answer. This is the only file that loads the library.
import { SAML, type SamlConfig, ValidateInResponseTo } from "@node-saml/node-saml";
import { m } from "#messages/sso/en.ts";
import { ssoFailed } from "../errors.ts";
import type { Arrived, Exchange, Protocol } from "../protocol.ts";
import { urlsOf } from "../urls.ts";
import { describeAssertion, readAssertion, requestIdOf } from "./assertion.ts";
import { FormTarget } from "./endpoints.ts";
import { attributeOf, descendants, parseXml, textOf } from "./xml.ts";

/** All that the library can check, but for SHA-1. */
const ALGORITHM = /(xmlenc#|xmldsig-more#rsa-)sha(256|512)$|xmldsig-more#sha256-rsa-MGF1$/;

const malformed = (message: string) => ssoFailed("format", message);

function libraryFor(exchange: Exchange, more?: Partial<SamlConfig>): SAML {
  const { container, connection } = exchange;
  const { entityId, acsUrl } = urlsOf(container, connection.orgId);
  return new SAML({
    issuer: entityId,
    callbackUrl: acsUrl,
    entryPoint: connection.saml?.loginUrl,
    idpCert: connection.saml?.certificates ?? [],
    generateUniqueId: () => requestIdOf(exchange),
    // Asking for either would fail for Entra's passkey users, or change the NameID.
    disableRequestedAuthnContext: true,
    identifierFormat: null,
    // Vendors sign one or the other. The library still insists on one good signature.
    wantAssertionsSigned: false,
    wantAuthnResponseSigned: false,
    // assertion.ts checks these by our clock and names the cause, and the login's Change stops a replay.
    audience: false,
    acceptedClockSkewMs: -1,
    validateInResponseTo: ValidateInResponseTo.never,
    rejectReplayedAssertions: false,
    ...more,
  });
}

/** Rejects what the library would accept, or would take long to reject. */
function inspect(xml: string, arrived: Arrived): void {
  const response = parseXml(xml, malformed, () => ssoFailed("size", m.answerTooLarge()));
  const [assertion, ...others] = descendants(response, "Assertion");
  const codes = descendants(response, "StatusCode").map((it) => attributeOf(it, "Value"));
  arrived.Status = [...codes, textOf(descendants(response, "StatusMessage")[0])].join(" ").trim();
  Object.assign(arrived, assertion && describeAssertion(assertion));

  if (codes[0] && !codes[0].endsWith(":Success")) throw ssoFailed("denied", m.providerDenied());
  if (descendants(response, "EncryptedAssertion").length > 0)
    throw ssoFailed("encrypted", m.isEncrypted());
  if (!assertion || others.length > 0) throw malformed(m.notOneAssertion());
  // The library would throw, as it does for a bad signature.
  if (!attributeOf(descendants(assertion, "SubjectConfirmationData")[0], "NotOnOrAfter"))
    throw malformed(m.noExpiry());
  const methods = ["SignatureMethod", "DigestMethod"].flatMap((name) =>
    descendants(response, name),
  );
  if (methods.length === 0) throw ssoFailed("unsigned", m.isUnsigned());
  if (!methods.every((it) => ALGORITHM.test(attributeOf(it, "Algorithm"))))
    throw ssoFailed("algorithm", m.unsupportedAlgorithm());
}

export const protocol: Protocol = {
  async request(exchange, { email, reauthenticate }) {
    const { container, connection, state } = exchange;
    const { loginUrl: url = "", isPost } = connection.saml ?? {};
    const additionalParams: Record<string, string> = email ? { login_hint: email } : {};
    // Only the redirect binding deflates its request.
    const library = libraryFor(exchange, {
      forceAuthn: !!reauthenticate,
      skipRequestCompression: !!isPost,
    });
    if (!isPost) return { url: await library.getAuthorizeUrlAsync(state, { additionalParams }) };
    // Chromium checks the provider's later redirects too, which may lead to any host.
    container.get(FormTarget).sources = { "form-action": [new URL(url).protocol] };
    const form = await library.getAuthorizeMessageAsync(state, { additionalParams });
    return { url, form: form as Record<string, string> };
  },

  async identify(exchange, answer, arrived) {
    inspect(Buffer.from(answer, "base64").toString(), arrived);
    const result = await libraryFor(exchange)
      .validatePostResponseAsync({ SAMLResponse: answer })
      .catch(() => null);
    const signed = result?.profile?.getAssertionXml?.();
    if (!signed) throw ssoFailed("certificate", m.wrongSignature());
    return readAssertion(parseXml(signed, malformed), exchange);
  },
};
