import { hash } from "node:crypto";
import type { V4WorkerOptions } from "miniflare";
import config from "../cruz.config.ts";
import { builtWorker } from "../packages/cli/src/lib/built-worker.ts";
import { migrate } from "../packages/cli/src/lib/migrate.ts";
import { readTestVars } from "../packages/cli/src/lib/test-worker.ts";
import type { TokenPair } from "../server/auth/token-service.ts";
import { type Call, send } from "./http.ts";
import { insertFor, PASSWORD, type User } from "./users.ts";

const vars = await readTestVars();

export function ourWorker(name: string): V4WorkerOptions {
  return builtWorker({ ...vars, APP_URL: "http://localhost" }, name);
}

/** Gives each user a profile, a session and two organisations. */
export async function seedOurs(db: D1Database, users: User[], teamSize = 10): Promise<void> {
  const now = Date.now();
  const orgs =
    "organizations" in config ? [`'team-' || (n / ${teamSize})`, "'company-' || (n / 100)"] : [];
  await migrate(db);
  await insertFor(users, db, [
    `insert into identities (id, email, email_verified_at, password_hash, security_stamp, created_at)
      select id, email, ${now}, hash, 'stamp', ${now}`,
    "insert into profiles (user_id, name) select id, 'User ' || n",
    `insert into sessions (id, token_hash, user_id, created_at, authenticated_at, last_seen_at, expires_at)
      select id, token_hash, id, ${now}, ${now}, ${now}, ${now + 30 * 86_400_000}`,
    ...orgs.flatMap((org) => [
      `insert or ignore into organizations (id, name, slug, created_at) select ${org}, ${org}, ${org}, ${now}`,
      `insert into memberships (org_id, user_id, role, created_at) select ${org}, id, 'MEMBER', ${now}`,
    ]),
  ]);
}

export function procedure(base: URL, name: string, bearer: string, expect: Call["expect"]): Call {
  const headers = { Authorization: `Bearer ${bearer}` };
  return { url: new URL(`/api/trpc/${name}`, base), headers, expect };
}

export function ourSession(base: URL, user: User): Call {
  return procedure(base, "auth.session", user.token, user.id);
}

export function ourLogin(base: URL, { id, index, email }: User): Call {
  return {
    url: new URL("/api/trpc/auth.login", base),
    headers: { "CF-Connecting-IP": `10.${index >> 16}.${(index >> 8) & 255}.${index & 255}` },
    json: { email, password: PASSWORD },
    expect: id,
  };
}

export function ourPage(base: URL, path: string, expect: string, token?: string): Call {
  return {
    url: new URL(path, base),
    headers: token ? { Cookie: `cruz_session=${token}` } : {},
    expect,
  };
}

/** Makes the user a key, and gives a call with it. That reads the profile too, which the peer's does not. */
export async function ourKeyCheck(base: URL, { token, index }: User): Promise<Call> {
  const json = { name: "Bench", scopes: ["profile:read"] };
  const { key } = await resultOf<{ key: string }>({
    ...procedure(base, "apiKey.create", token, "key"),
    json,
  });
  return procedure(base, "profile.get", key, `User ${index}`);
}

/** Connects an assistant for the user, and gives a tool call that reads their profile. */
export async function ourToolCall(base: URL, { token, index }: User): Promise<Call> {
  const post = async (path: string, body: BodyInit) =>
    (await fetch(new URL(path, base), { method: "POST", body })).json<Record<string, string>>();
  const metadata = { redirect_uris: [base.href], token_endpoint_auth_method: "none" };
  const { client_id = "" } = await post("/oauth/register", JSON.stringify(metadata));
  const challenge = hash("sha256", token, "base64url");
  const query = `response_type=code&client_id=${client_id}&code_challenge=${challenge}&code_challenge_method=S256`;
  const { url } = await resultOf<{ url: string }>({
    ...procedure(base, "connectedApp.allow", token, "url"),
    json: { query, scopes: ["profile:read"] },
  });
  const code = new URL(url).searchParams.get("code") ?? "";
  const form = { grant_type: "authorization_code", client_id, code, code_verifier: token };
  const { access_token } = await post("/oauth/token", new URLSearchParams(form));
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  return {
    url: new URL("/mcp", base),
    headers: {
      Authorization: `Bearer ${access_token}`,
      Accept: "application/json, text/event-stream",
      "MCP-Protocol-Version": "2026-07-28",
      "Mcp-Method": "tools/call",
      "Mcp-Name": "profile_get",
    },
    json: { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "profile_get", _meta } },
    expect: `User ${index}`,
  };
}

export function bareSession(url: URL, user: User): Call {
  return { url, headers: { Authorization: user.tokenHash }, expect: user.id };
}

export async function resultOf<T>(call: Call): Promise<T> {
  return (JSON.parse((await send(call)).body) as { result: { data: T } }).result.data;
}

export function issueTokens(base: URL, token: string): Promise<TokenPair> {
  return resultOf({ ...procedure(base, "auth.issueTokens", token, "accessToken"), json: {} });
}
