// The two URLs that a SAML provider is given: our metadata, and where it posts its answers.
import type { OpenEndpoint } from "../../platform/http/open-endpoints.ts";
import { Attempts } from "../attempts.ts";
import { urlsOf } from "../urls.ts";

const pathOf = (name: string) => new RegExp(`^/auth/sso/([\\w-]+)/${name}$`);
const [METADATA, ACS] = [pathOf("metadata"), pathOf("acs")];

const orgIdIn = (path: RegExp, request: Request) =>
  path.exec(new URL(request.url).pathname)?.[1] ?? "";

const metadata: OpenEndpoint = {
  matches: (url) => METADATA.test(url.pathname),
  serve(request, { container }) {
    const { entityId, acsUrl } = urlsOf(container, orgIdIn(METADATA, request));
    const xml = `<?xml version="1.0" encoding="UTF-8"?>
<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="${entityId}">
  <SPSSODescriptor AuthnRequestsSigned="false" protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <AssertionConsumerService index="0" isDefault="true" Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="${acsUrl}"/>
  </SPSSODescriptor>
</EntityDescriptor>
`;
    return new Response(xml, { headers: { "Content-Type": "application/samlmetadata+xml" } });
  },
};

/** The post comes from another site, so without our cookies. It is stored unread, for the GET that follows. */
const assertionConsumer: OpenEndpoint = {
  matches: (url) => ACS.test(url.pathname),
  async serve(request, { container }) {
    const start = `/auth/sso/${orgIdIn(ACS, request)}`;
    const form = new URLSearchParams(Buffer.from(await request.arrayBuffer()).toString());
    const [state, answer] = [form.get("RelayState") ?? "", form.get("SAMLResponse") ?? ""];
    const isAskedFor = Buffer.from(answer, "base64").includes("InResponseTo");
    const ticket = isAskedFor && (await container.get(Attempts).keepAnswer(state, answer));
    // A tile on the provider's dashboard sends an answer that nobody asked for, so a login begins instead.
    // One that came too late gets no ticket, and the callback says so.
    const Location =
      isAskedFor && state
        ? `${start}/callback?${new URLSearchParams({ state, ...(ticket && { ticket }) })}`
        : `${start}?unasked`;
    return new Response(null, { status: 303, headers: { Location } });
  },
};

export const samlEndpoints = [metadata, assertionConsumer];
