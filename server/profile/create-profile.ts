import type { IdentityCreatedEvent } from "../auth/events.ts";
import type { Container } from "../platform/container.ts";
import { profiles } from "./schema.ts";

export async function createProfile(
  event: IdentityCreatedEvent,
  container: Container,
): Promise<void> {
  // A listener can run twice, so the second time must change nothing.
  await container
    .dbFor({ userId: event.identityId })
    .insert(profiles)
    .values({ name: event.initialName })
    .onConflictDoNothing();
}
