// The two URLs that a SAML provider is given: our metadata, and where it posts its answers.
import { Service } from "../../platform/container.ts";
import { isTooLarge } from "../../platform/http/body-limit.ts";
import { type CspSources, cspSources } from "../../platform/http/headers.ts";
import { type OpenEndpoint, openEndpoints } from "../../platform/http/open-endpoints.ts";
import { Attempts } from "../attempts.ts";
import { urlsOf } from "../urls.ts";

const orgIdIn = (request: Request) => new URL(request.url).pathname.split("/")[3] ?? "";
const seeOther = (Location: string) => new Response(null, { status: 303, headers: { Location } });

const metadata: OpenEndpoint = {
  matches: (url) => /^\/auth\/sso\/[\w-]+\/metadata$/.test(url.pathname),
  serve(request, { container }) {
    const { entityId, acsUrl } = urlsOf(container, orgIdIn(request));
    const xml = `<?xml version="1.0" encoding="UTF-8"?>
<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${entityId}">
  <SPSSODescriptor AuthnRequestsSigned="false" protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <NameIDFormat>urn:oasis:names:tc:SAML:2.0:nameid-format:persistent</NameIDFormat>
    <NameIDFormat>urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress</NameIDFormat>
    <AssertionConsumerService index="0" isDefault="true" Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="${acsUrl}"/>
  </SPSSODescriptor>
</EntityDescriptor>
`;
    return new Response(xml, { headers: { "Content-Type": "application/samlmetadata+xml" } });
  },
};

/** The post comes from another site, so without our cookies. It is stored unread, for the GET that follows. */
const assertionConsumer: OpenEndpoint = {
  matches: (url) => /^\/auth\/sso\/[\w-]+\/acs$/.test(url.pathname),
  async serve(request, { container }) {
    const start = `/auth/sso/${orgIdIn(request)}`;
    const form = new URLSearchParams(Buffer.from(await request.arrayBuffer()).toString());
    const answer = form.get("SAMLResponse") ?? "";
    const [, asked] =
      /InResponseTo\s*=\s*["']_?([^"']{1,100})/.exec(Buffer.from(answer, "base64").toString()) ??
      [];
    // A tile on the provider's dashboard sends an answer that nobody asked for, so a login begins instead.
    if (!asked) return seeOther(`${start}?unasked`);
    const state = form.get("RelayState") || asked;
    // One that came too late gets no ticket, and the callback says so.
    const ticket = await container.get(Attempts).keepAnswer(state, answer);
    return seeOther(
      `${start}/callback?${new URLSearchParams({ state, ...(ticket && { ticket }) })}`,
    );
  },
  onError(error) {
    if (isTooLarge(error)) return seeOther("callback?oversized");
    throw error;
  },
};

/** What this request's page needs of the CSP, if it posts a request to a provider. */
export class FormTarget extends Service {
  sources: CspSources = {};
}

export const samlExtensions = [
  openEndpoints.add(metadata),
  openEndpoints.add(assertionConsumer),
  cspSources.add((container) => container.get(FormTarget).sources),
];
