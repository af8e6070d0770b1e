import { defineEvent } from "../platform/events.ts";

export class UserBannedEvent extends defineEvent<{
  userId: string;
  adminId: string;
  reason: string;
}>("user.banned") {}

export class UserUnbannedEvent extends defineEvent<{ userId: string; adminId: string }>(
  "user.unbanned",
) {}
