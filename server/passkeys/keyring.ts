// The passkeys that a user has.
import { and, eq } from "drizzle-orm";
import { m } from "#messages/passkeys/en.ts";
import { changeBy } from "../auth/actor.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { passkeys } from "./schema.ts";

export async function listPasskeys(
  container: Container,
  userId: string,
): Promise<{ id: string; name: string; createdAt: string; lastUsedAt: string | null }[]> {
  const rows = await container.db.select().from(passkeys).where(eq(passkeys.userId, userId));
  return rows.map(({ id, name, createdAt, lastUsedAt }) => ({
    id,
    name,
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }));
}

export async function renamePasskey(
  container: Container,
  actor: Caller,
  passkeyId: string,
  name: string,
): Promise<void> {
  const { change, isTheirs } = changeTo(container, actor, passkeyId);
  await change.add(container.db.update(passkeys).set({ name }).where(isTheirs)).commit();
}

export async function removePasskey(
  container: Container,
  session: CheckedCaller,
  passkeyId: string,
): Promise<void> {
  const { change, isTheirs } = changeTo(container, session, passkeyId);
  const methods = container.get(LoginMethods);
  // First, while it still has a name.
  methods.recordRemoval(
    change,
    session,
    "passkey.removed",
    m.removedNotice,
    lookUp(passkeys.name, isTheirs),
  );
  change.add(container.db.delete(passkeys).where(isTheirs));
  methods.requireOneLeft(change, session.userId);
  await change.commit();
}

function changeTo(container: Container, actor: Caller, passkeyId: string) {
  const isTheirs = and(eq(passkeys.id, passkeyId), eq(passkeys.userId, actor.userId));
  return {
    isTheirs,
    change: changeBy(container, actor).require(hasRow(passkeys, isTheirs), () =>
      missing(m.noSuchPasskey()),
    ),
  };
}
