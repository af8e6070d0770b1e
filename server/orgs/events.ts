import { defineEvent } from "../platform/events.ts";
import type { Role } from "./schema.ts";

export class OrgCreatedEvent extends defineEvent<{ orgId: string; userId: string }>(
  "org.created",
) {}

/** An owner deleted it, or its only member was erased. The rows stay until `eraseAt`. */
export class OrgDeletionRequestedEvent extends defineEvent<{
  orgId: string;
  userId: string;
  eraseAt: string;
}>("org.deletion-requested") {}

export class OrgRestoredEvent extends defineEvent<{ orgId: string; userId: string }>(
  "org.restored",
) {}

/** The organisation and its rows are erased. */
export class OrgDeletedEvent extends defineEvent<{ orgId: string }>("org.deleted") {}

export class InvitationCreatedEvent extends defineEvent<{
  orgId: string;
  userId: string;
  invitationId: string;
}>("invitation.created") {}

export class MemberJoinedEvent extends defineEvent<{ orgId: string; userId: string; role: Role }>(
  "member.joined",
) {}

export class MemberRoleChangedEvent extends defineEvent<{
  orgId: string;
  userId: string;
  role: Role;
}>("member.role-changed") {}

export class MemberRemovedEvent extends defineEvent<{ orgId: string; userId: string }>(
  "member.removed",
) {}
