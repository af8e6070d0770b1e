import type { IdentityCreatedEvent } from "../auth/events.ts";
import type { Container } from "../platform/container.ts";
import { profiles } from "./schema.ts";

export async function createProfile(event: IdentityCreatedEvent, { db }: Container): Promise<void> {
  // A listener can run twice, so the second time must change nothing.
  await db
    .insert(profiles)
    .values({ userId: event.identityId, name: event.initialName })
    .onConflictDoNothing();
}
