import { defineEvent } from "../platform/events.ts";

export type UserChange = "added" | "updated" | "deactivated" | "reactivated" | "deleted";

/** `id` is the directory's. `userId` is their account's, if they have one. */
export class DirectoryUserChangedEvent extends defineEvent<{
  orgId: string;
  id: string;
  userId?: string;
  userName: string;
  change: UserChange;
}>("directory.user-changed") {}

/** `added` and `removed` hold the directory's ids. A large change comes as several events. */
export class DirectoryGroupChangedEvent extends defineEvent<{
  orgId: string;
  id: string;
  displayName: string;
  change: "added" | "updated" | "deleted";
  added: string[];
  removed: string[];
}>("directory.group-changed") {}
