// The apps that may ask for access: registration, metadata documents and client authentication.
import { unescape } from "node:querystring";
import { and, eq, isNotNull, sql } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { invalidInput } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import {
  AUTH_METHODS,
  fetchDocument,
  invalid,
  isDocumentUrl,
  type Metadata,
} from "./client-metadata.ts";
import { OAuthError } from "./oauth-error.ts";
import { clients } from "./schema.ts";
import { placeOf } from "./urls.ts";

export type Client = typeof clients.$inferSelect;

export const GRANT_TYPES = ["authorization_code", "refresh_token"];
const UNUSED = { max: 10_000, seconds: 7 * 24 * 3600 };
// Generous, since all users of a hosted assistant share a few IP addresses.
const REGISTRATIONS = { name: "mcp.register", max: 1000, windowSeconds: 3600 };
const FETCHES = { name: "mcp.fetch", max: 30, windowSeconds: 3600 };

/** A Change that counts against the rate limit of `subject`, or else of the caller's IP address. */
export function changeWithin(container: Container, rule: typeof FETCHES, subject?: string): Change {
  const [change, throttle] = [new Change(container), container.get(Throttle)];
  throttle.take(change, [throttle.limit(rule, subject ?? throttle.client)]);
  return change;
}

export async function registerClient(container: Container, metadata: Metadata) {
  const { redirectUris, methods } = metadata;
  const name = metadata.name || placeOf(redirectUris[0] ?? "");
  const method =
    methods.length === 0 ? "client_secret_basic" : methods.find((it) => AUTH_METHODS.includes(it));
  if (!method)
    throw invalid(`token_endpoint_auth_method must be one of ${AUTH_METHODS.join(", ")}.`);
  const [id, secret] = [crypto.randomUUID(), method === "none" ? undefined : randomToken()];
  const secretHash = secret && sha256(secret);
  const change = changeWithin(container, REGISTRATIONS);
  await saveClient(container, change, id, { name, redirectUris, secretHash });
  return {
    client_id: id,
    client_id_issued_at: Math.floor(container.now().getTime() / 1000),
    ...(secret && { client_secret: secret, client_secret_expires_at: 0 }),
    client_name: name,
    redirect_uris: redirectUris,
    token_endpoint_auth_method: method,
    grant_types: GRANT_TYPES,
    response_types: ["code"],
  };
}

/** For the consent page, which is the only place that fetches a document. */
export async function resolveClient(container: Container, id: string, userId: string) {
  const isDocument = isDocumentUrl(id);
  if (isDocument && !container.config.mcp.clientDocuments) throw unknownClient();
  const known = await findClient(container, id);
  if (known && (!known.staleAt || known.staleAt > container.now())) return known;
  if (!isDocument) throw unknownClient();

  await changeWithin(container, FETCHES, userId).commit();
  const { name, redirectUris, cacheSeconds } = await fetchDocument(id).catch((error: Error) => {
    // Some hosts turn away requests from a cloud, so the last good copy stands in.
    if (known && !(error instanceof OAuthError)) return { ...known, cacheSeconds: 300 };
    throw invalidInput({ client_id: [m.badDocument({ cause: error.message })] });
  });
  const staleAt = container.inSeconds(cacheSeconds);
  return saveClient(container, new Change(container), id, { name, redirectUris, staleAt });
}

/** Gives the id of the app that is calling the token or revocation endpoint. */
export async function authenticateClient(
  container: Container,
  headers: Headers,
  form: URLSearchParams,
) {
  const basic = /^basic +(.*)/i.exec(headers.get("Authorization") ?? "")?.[1];
  const [id, secret] = basic
    ? String(Buffer.from(basic, "base64"))
        .split(":")
        .map((it) => unescape(it))
    : [form.get("client_id"), form.get("client_secret")];
  const client = await findClient(container, id ?? "");
  if (client && (!client.secretHash || secretsMatch(sha256(secret ?? ""), client.secretHash)))
    return client.id;
  const message = client ? "The client secret is wrong." : "The client is unknown. Register again.";
  const challenge = basic ? { "WWW-Authenticate": 'Basic realm="oauth"' } : undefined;
  throw new OAuthError("invalid_client", message, 401, challenge);
}

const findClient = ({ db }: Container, id: string) =>
  db.select().from(clients).where(eq(clients.id, id)).get();

async function saveClient(
  container: Container,
  change: Change,
  id: string,
  values: Omit<typeof clients.$inferInsert, "id">,
): Promise<Client> {
  const saved = change.read(
    container.db
      .insert(clients)
      .values({ ...values, id, expiresAt: container.inSeconds(UNUSED.seconds) })
      .onConflictDoUpdate({ target: clients.id, set: values })
      .returning(),
  );
  // The oldest make room. Rejecting the newest would let a flood stop all registration.
  const isOld = sql`${clients.position} <= (select max(position) from ${clients}) - ${UNUSED.max}`;
  change.add(container.db.delete(clients).where(and(isNotNull(clients.expiresAt), isOld)));
  await change.commit();
  return saved()[0]!;
}

export const unknownClient = () => invalidInput({ client_id: [m.unknownClient()] });
