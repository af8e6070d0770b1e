// What a provider can ask about this server: /ServiceProviderConfig, /ResourceTypes and /Schemas.
import { MAX_PAGE_SIZE } from "./listing.ts";
import { GROUP_SCHEMA, USER_SCHEMA } from "./protocol.ts";
import {
  CORE_ATTRIBUTES,
  ENTERPRISE_ATTRIBUTES,
  ENTERPRISE_SCHEMA,
  type Shapes,
} from "./user-attributes.ts";

const CORE = "urn:ietf:params:scim:schemas:core:2.0";
const no = { supported: false };

export const SERVICE_PROVIDER_CONFIG = {
  schemas: [`${CORE}:ServiceProviderConfig`],
  patch: { supported: true },
  filter: { supported: true, maxResults: MAX_PAGE_SIZE },
  bulk: { ...no, maxOperations: 0, maxPayloadSize: 0 },
  changePassword: no,
  sort: no,
  etag: no,
  authenticationSchemes: [
    {
      type: "oauthbearertoken",
      name: "Bearer token",
      description: "An owner of the organisation creates it.",
    },
  ],
};

export const RESOURCE_TYPES = [
  {
    id: "User",
    schema: USER_SCHEMA,
    schemaExtensions: [{ schema: ENTERPRISE_SCHEMA, required: false }],
  },
  { id: "Group", schema: GROUP_SCHEMA },
].map((it) => ({
  schemas: [`${CORE}:ResourceType`],
  ...it,
  name: it.id,
  endpoint: `/${it.id}s`,
  meta: { resourceType: "ResourceType" },
}));

function describe(shapes: Shapes, key?: string): object[] {
  // The RFC gives `externalId` to every resource, and to no schema.
  const { externalId: _common, ...own } = shapes;
  return Object.entries(own).map(([name, shape]) => ({
    name,
    type: typeof shape === "string" ? shape : "complex",
    ...(typeof shape !== "string" && {
      subAttributes: describe(Array.isArray(shape) ? shape[0] : shape),
    }),
    multiValued: Array.isArray(shape),
    required: name === key,
    uniqueness: name === key ? "server" : "none",
    caseExact: false,
    mutability: "readWrite",
    returned: "default",
  }));
}

export const SCHEMAS = [
  { id: USER_SCHEMA, name: "User", attributes: describe(CORE_ATTRIBUTES, "userName") },
  { id: ENTERPRISE_SCHEMA, name: "EnterpriseUser", attributes: describe(ENTERPRISE_ATTRIBUTES) },
  {
    id: GROUP_SCHEMA,
    name: "Group",
    attributes: describe({ displayName: "string", members: [{ value: "string" }] }, "displayName"),
  },
].map((it) => ({ schemas: [`${CORE}:Schema`], ...it, meta: { resourceType: "Schema" } }));
