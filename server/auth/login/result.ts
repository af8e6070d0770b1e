import type { Account } from "../accounts.ts";
// What a login gives: to the code that asked for it, and to the client.
import type { NewSession } from "../session-service.ts";

export interface SignIn {
  /** Without the hash, in case a procedure returns this. */
  account: Omit<Account, "passwordHash">;
  session: NewSession;
}

export interface SignedIn {
  user: { id: string; email: string; name: string | null; emailVerified: string | null };
  session: { token: string; expiresAt: string };
}

export function toSignedIn({ account, session }: SignIn): SignedIn {
  const emailVerified = account.emailVerifiedAt?.toISOString() ?? null;
  return {
    user: { id: account.id, email: account.email, name: account.name, emailVerified },
    session: { token: session.token, expiresAt: session.expiresAt.toISOString() },
  };
}
