import { and, eq } from "drizzle-orm";
import { m } from "#messages/passkeys/en.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { WaysIn } from "../auth/login-methods.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { passkeys } from "./schema.ts";

/** The passkeys that a user has. */
export class Keyring extends Service {
  async list(
    userId: string,
  ): Promise<{ id: string; name: string; createdAt: string; lastUsedAt: string | null }[]> {
    const rows = await this.db.select().from(passkeys).where(eq(passkeys.userId, userId));
    return rows.map(({ id, name, createdAt, lastUsedAt }) => ({
      id,
      name,
      createdAt: createdAt.toISOString(),
      lastUsedAt: lastUsedAt?.toISOString() ?? null,
    }));
  }

  async rename(actor: Caller, passkeyId: string, name: string): Promise<void> {
    const { change, isTheirs } = this.#changeTo(actor, passkeyId);
    await change.add(this.db.update(passkeys).set({ name }).where(isTheirs)).commit();
  }

  async remove(session: LiveSession, passkeyId: string): Promise<void> {
    const { change, isTheirs } = this.#changeTo(session, passkeyId);
    const waysIn = this.container.get(WaysIn);
    change.add(this.db.delete(passkeys).where(isTheirs));
    waysIn.requireOneLeft(change, session.userId);
    waysIn.announce(change, session, "passkey.removed", m.removedNotice);
    await change.commit();
  }

  #changeTo(actor: Caller, passkeyId: string) {
    const isTheirs = and(eq(passkeys.id, passkeyId), eq(passkeys.userId, actor.userId));
    return {
      isTheirs,
      change: changeBy(this.container, actor).require(hasRow(passkeys, isTheirs), () =>
        missing(m.noSuchPasskey()),
      ),
    };
  }
}
