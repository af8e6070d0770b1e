import { defineEvent } from "../platform/events.ts";

export class PasswordChangedEvent extends defineEvent<{ userId: string }>("password.changed") {}

export class EmailChangedEvent extends defineEvent<{
  userId: string;
  email: string;
  previousEmail: string;
}>("email.changed") {}

/** Someone used a "This was not me" link. */
export class ChangesUndoneEvent extends defineEvent<{ userId: string }>("account.changes-undone") {}

/** The account is closed, by its user or by an admin. Its rows stay until `deleteAt`. */
export class AccountDeletionRequestedEvent extends defineEvent<{
  userId: string;
  deleteAt: string;
}>("account.deletion-requested") {}

export class AccountDeletionCancelledEvent extends defineEvent<{ userId: string }>(
  "account.deletion-cancelled",
) {}

/** For what lives outside D1. The user's rows are gone by now. */
export class AccountErasedEvent extends defineEvent<{ userId: string }>("account.erased") {}
