// For a decision that is made in code: its commit checks what was read, and it is made again if that has changed.
import { type SQL, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { AppError } from "../platform/errors.ts";

const TRIES = 8;

/** @public */
export class Overtaken extends AppError {
  constructor() {
    super("UNAVAILABLE", "SERVICE_UNAVAILABLE", m.overtaken());
  }
}

/** @public */
export function requireUnchanged(change: Change, value: SQL, was: string): Change {
  return change.require(sql`${value} is ${was}`, () => new Overtaken());
}

/** Reads a JSON value. `change` commits only if it is still the same, at this point in the batch. */
export async function readForCommit<T>({ db }: Container, change: Change, json: SQL): Promise<T> {
  const { text } = await db.get<{ text: string }>(sql`select ${json} as text`);
  requireUnchanged(change, json, text);
  return JSON.parse(text) as T;
}

/** `write` must start a new Change each time. */
export async function retryIfOvertaken<T>(write: () => Promise<T>): Promise<T> {
  for (let tried = 1; ; tried++)
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof Overtaken) || tried === TRIES) throw error;
    }
}
