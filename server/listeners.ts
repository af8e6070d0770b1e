import { IdentityCreatedEvent } from "./auth/events.ts";
import { on } from "./platform/events.ts";
import type { Extension } from "./platform/extensions.ts";
import { createProfile } from "./profile/create-profile.ts";

export const listeners: Extension[] = [
  // One line for each listener.
  on(IdentityCreatedEvent, createProfile),
];
