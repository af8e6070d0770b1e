import { hashSync } from "bcryptjs";
import config from "../cruz.config.ts";
import { randomToken, sha256 } from "../server/platform/crypto.ts";

export const PASSWORD = "SecurePass1";
const ACTIVE_USERS = 1000;
const ROWS_PER_BATCH = 2000;

export interface User {
  id: string;
  index: number;
  email: string;
  token: string;
  tokenHash: string;
}

export function makeUsers(count: number): User[] {
  return Array.from({ length: count }, (_, index) => {
    const token = randomToken();
    const email = `user${index}@example.com`;
    return { id: crypto.randomUUID(), index, email, token, tokenHash: sha256(token) };
  });
}

/** Those who send requests, spread evenly over the table. */
export function activeAmong(users: User[]): User[] {
  return users.filter(({ index }) => index % (users.length / ACTIVE_USERS) === 0);
}

/** Runs each `insert … select` for every user, whose fields are its columns, beside `hash`. */
export async function insertFor(users: User[], db: D1Database, inserts: string[]): Promise<void> {
  const hash = hashSync(PASSWORD, config.auth.bcryptRounds);
  const source = `from (select value ->> 'id' id, value ->> 'index' n, value ->> 'email' email,
    value ->> 'token' token, value ->> 'tokenHash' token_hash, ?2 hash from json_each(?1))`;
  for (let start = 0; start < users.length; start += ROWS_PER_BATCH) {
    const rows = JSON.stringify(users.slice(start, start + ROWS_PER_BATCH));
    await db.batch(inserts.map((insert) => db.prepare(`${insert} ${source}`).bind(rows, hash)));
  }
}
