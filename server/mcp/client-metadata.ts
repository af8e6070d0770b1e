// Reads what an app says of itself, in a registration or in a client ID metadata document.
import { z } from "zod";
import { readAtMost } from "../platform/http/body-limit.ts";
import { hasPublicHost } from "../platform/http/hosts.ts";
import { OAuthError } from "./oauth-error.ts";
import { isSafeRedirect } from "./urls.ts";

export const MAX_METADATA_BYTES = 16 * 1024;
export const AUTH_METHODS = ["none", "client_secret_basic", "client_secret_post"];
const FETCH_TIMEOUT_MS = 5000;
const CACHE_SECONDS = { min: 300, max: 24 * 3600 };

const metadata = z.object({
  client_id: z.string().nullish(),
  client_name: z.string().nullish(),
  // An app lists those of all its editions, so one that we cannot use must not fail the rest.
  redirect_uris: z
    .array(z.string())
    .transform((uris) => uris.filter(isSafeRedirect))
    .refine(
      (uris) => uris[0],
      "one must have at most 500 characters, and use https, http on localhost, or an app's own scheme",
    ),
  token_endpoint_auth_method: z.string().nullish(),
  token_endpoint_auth_methods_supported: z.array(z.string()).nullish(),
});

export type Metadata = Awaited<ReturnType<typeof readMetadata>>;

export const invalid = (message: string) => new OAuthError("invalid_client_metadata", message);

export async function readMetadata(body: Request | Response) {
  const json = await body.json().catch(() => Promise.reject(invalid("The metadata is not JSON.")));
  const { data, error } = metadata.safeParse(json);
  if (error) {
    const { path = [], message } = error.issues[0] ?? {};
    const code = path[0] === "redirect_uris" ? "invalid_redirect_uri" : "invalid_client_metadata";
    throw new OAuthError(code, `${path.join(".") || "The metadata"}: ${message}`);
  }
  // Invisible characters could reverse or hide the text around the name.
  const name = (data.client_name ?? "").toWellFormed().replace(/[\p{C}\s]+/gu, " ");
  return {
    id: data.client_id,
    name: Array.from(name.trim()).slice(0, 60).join(""),
    redirectUris: data.redirect_uris,
    /** The ways in which it can authenticate, best first. */
    methods: [
      data.token_endpoint_auth_method ?? [],
      data.token_endpoint_auth_methods_supported ?? [],
    ].flat(),
  };
}

/** Against SSRF: an HTTPS URL with a path, on a public name and the usual port. */
export function isDocumentUrl(id: string): boolean {
  const url = URL.parse(id);
  return (
    url?.href === id &&
    id.length <= 500 &&
    /^https:\/\/[^/:@]+\/[^#?][^#]*$/.test(id) &&
    hasPublicHost(url)
  );
}

export async function fetchDocument(id: string): Promise<Metadata & { cacheSeconds: number }> {
  const response = await fetch(id, {
    // A Worker sends no User-Agent of its own, and some firewalls demand one.
    headers: { Accept: "application/json", "User-Agent": "OAuth client metadata fetcher" },
    redirect: "manual",
    signal: AbortSignal.timeout(FETCH_TIMEOUT_MS),
  });
  if (response.status !== 200) throw new Error(`Its server answered ${response.status}.`);
  const bytes = await readAtMost(response, MAX_METADATA_BYTES, (max) =>
    invalid(`The document is over ${max} bytes.`),
  );
  const document = await readMetadata(new Response(bytes));
  if (document.id !== id) throw invalid("The document's client_id is not its own URL.");
  if (!document.name) throw invalid("The document has no client_name.");
  if (document.methods.length > 0 && !document.methods.includes("none"))
    throw invalid("The document must allow the token endpoint authentication method none.");
  const [, maxAge = 0] = /\bmax-age=(\d+)/.exec(response.headers.get("Cache-Control") ?? "") ?? [];
  const { min, max } = CACHE_SECONDS;
  return { ...document, cacheSeconds: Math.min(Math.max(Number(maxAge), min), max) };
}
