import { createHmac } from "node:crypto";
import path from "node:path";
import type { V4WorkerOptions } from "miniflare";
import config from "../cruz.config.ts";
import { run } from "../packages/cli/src/lib/cli.ts";
import { randomToken } from "../server/platform/crypto.ts";
import { type Call, send } from "./http.ts";
import { insertFor, PASSWORD, type User } from "./users.ts";
import { plainWorker } from "./workerd.ts";

const SECRET = randomToken();

/** Bundles Better Auth as `wrangler deploy` would. */
export function buildPeer(...entries: string[]): void {
  const flags = [
    "--dry-run",
    "--config",
    "bench/workers/wrangler.toml",
    "--outdir",
    path.resolve("bench/workers/build"),
  ];
  for (const name of entries)
    run("wrangler", ["deploy", `bench/workers/${name}.js`, ...flags], { stdio: "pipe" });
}

export function peerWorker(name: string, database = name, hasCookieCache = false): V4WorkerOptions {
  return {
    ...plainWorker(name, "bench/workers/build/peer.js", database),
    bindings: { SECRET, COOKIE_CACHE: hasCookieCache, BCRYPT_ROUNDS: config.auth.bcryptRounds },
  };
}

export function peerOrgsWorker(name: string): V4WorkerOptions {
  const { bindings } = peerWorker(name);
  return { ...plainWorker(name, "bench/workers/build/peer-orgs.js", name), bindings };
}

export function peerKeysWorker(name: string, database: string): V4WorkerOptions {
  return {
    ...plainWorker(name, "bench/workers/build/peer-keys.js", database),
    bindings: { SECRET },
  };
}

/** Makes the user a key, and gives the call that checks it. */
export async function peerKeyCheck(url: URL, { id }: User): Promise<Call> {
  const { key } = JSON.parse((await send({ url, json: { userId: id }, expect: id })).body) as {
    key: string;
  };
  return { url, headers: { Authorization: key }, expect: id };
}

/** Has the peer make its own tables and indexes, and gives each user a password and a session. */
export async function seedPeer(url: URL, db: D1Database, users: User[]): Promise<void> {
  const now = `'${new Date().toISOString()}'`;
  const inAWeek = `'${new Date(Date.now() + 7 * 86_400_000).toISOString()}'`;
  await send({ url, method: "PUT", expect: "migrated" });
  await insertFor(users, db, [
    `insert into user (id, name, email, emailVerified, createdAt, updatedAt)
      select id, 'User ' || n, email, 1, ${now}, ${now}`,
    `insert into account (id, accountId, providerId, userId, password, createdAt, updatedAt)
      select id, id, 'credential', id, hash, ${now}, ${now}`,
    `insert into session (id, token, userId, expiresAt, createdAt, updatedAt)
      select id, token, id, ${inAWeek}, ${now}, ${now}`,
  ]);
}

export function peerSession(base: URL, { id, token }: User): Call {
  const signed = `${token}.${createHmac("sha256", SECRET).update(token).digest("base64")}`;
  const headers = { Cookie: `better-auth.session_token=${encodeURIComponent(signed)}` };
  return { url: new URL("/api/auth/get-session", base), headers, expect: id };
}

/** The same call, with the cookie cache that a first one leaves in the browser. */
export async function peerCachedSession(base: URL, user: User): Promise<Call> {
  const call = peerSession(base, user);
  const cookies = (await send(call)).headers["set-cookie"]?.map((it) => it.split(";")[0]) ?? [];
  if (!cookies.join().includes("session_data")) throw new Error("The peer set no cookie cache.");
  return { ...call, headers: { Cookie: [call.headers?.Cookie, ...cookies].join("; ") } };
}

export function peerLogin(base: URL, { id, email }: User): Call {
  const json = { email, password: PASSWORD };
  return { url: new URL("/api/auth/sign-in/email", base), json, expect: id };
}
