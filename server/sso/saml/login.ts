// Writes a SAML request, and checks the signature on its answer. This is the only file that loads the library.
import { SAML, type SamlConfig, ValidateInResponseTo } from "@node-saml/node-saml";
import { m } from "#messages/sso/en.ts";
import { ssoFailed } from "../errors.ts";
import type { Arrived, Exchange, Protocol } from "../protocol.ts";
import { urlsOf } from "../urls.ts";
import { describeAssertion, readAssertion } from "./assertion.ts";
import { attributeOf, descendants, parseXml, textOf } from "./xml.ts";

const STRONG_HASH = /#(rsa-)?sha(256|384|512)(-rsa-MGF1)?$/;

/** Entra rejects an id that starts with a digit. */
const requestIdOf = ({ state }: Exchange) => `_${state}`;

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
  const response = parseXml(xml, (message) => ssoFailed("format", message));
  const [assertion, ...others] = descendants(response, "Assertion");
  const codes = descendants(response, "StatusCode").map((it) => attributeOf(it, "Value"));
  arrived.Status = [...codes, textOf(descendants(response, "StatusMessage")[0])].join(" ").trim();
  Object.assign(arrived, assertion && describeAssertion(assertion));

  if (codes[0] && !codes[0].endsWith(":Success")) throw ssoFailed("denied", m.providerDenied());
  if (descendants(response, "EncryptedAssertion").length > 0)
    throw ssoFailed("encrypted", m.isEncrypted());
  if (!assertion || others.length > 0) throw ssoFailed("format", m.notOneAssertion());
  const methods = ["SignatureMethod", "DigestMethod"].flatMap((name) =>
    descendants(response, name),
  );
  if (methods.length === 0) throw ssoFailed("unsigned", m.isUnsigned());
  if (!methods.every((it) => STRONG_HASH.test(attributeOf(it, "Algorithm"))))
    throw ssoFailed("algorithm", m.weakAlgorithm());
}

export const protocol: Protocol = {
  loginUrl(exchange, { email, reauthenticate }) {
    const additionalParams: Record<string, string> = email ? { login_hint: email } : {};
    const library = libraryFor(exchange, { forceAuthn: !!reauthenticate });
    return library.getAuthorizeUrlAsync(exchange.state, { additionalParams });
  },

  async identify(exchange, answer, arrived) {
    const { container, connection } = exchange;
    inspect(Buffer.from(answer, "base64").toString(), arrived);
    const result = await libraryFor(exchange)
      .validatePostResponseAsync({ SAMLResponse: answer })
      .catch(() => null);
    const signed = result?.profile?.getAssertionXml?.();
    if (!signed) throw ssoFailed("certificate", m.wrongSignature());

    const { entityId: audience, acsUrl: recipient } = urlsOf(container, connection.orgId);
    return readAssertion(
      parseXml(signed, (message) => ssoFailed("format", message)),
      {
        issuer: connection.issuer,
        audience,
        recipient,
        requestId: requestIdOf(exchange),
        now: container.now(),
      },
    );
  },
};
