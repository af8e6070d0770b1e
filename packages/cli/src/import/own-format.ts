import { sql } from "drizzle-orm";
import type { Vault } from "../lib/app-parts.ts";
import { fromApp } from "../lib/app.ts";
import type { Batch } from "../lib/database.ts";
import { readProdSecrets } from "../lib/production.ts";
import { loadDevVars, secretsSource } from "../lib/vars-files.ts";
import type { Membership } from "./organizations.ts";

const app = await fromApp("vault", "Vault");

/** The tables whose rows travel with a user as they are, and their columns beside `user_id`. */
export const CARRIED: Record<string, string[]> = {
  profiles: ["name", "avatar_url"],
  profile_pictures: ["url", "base64"],
  oauth_links: ["issuer", "subject", "created_at"],
  passkeys: ["id", "name", "public_key", "transports", "counter", "created_at", "last_used_at"],
  recovery_codes: ["code_hash"],
  ban_reasons: ["reason"],
  api_keys: [
    "id",
    "key_hash",
    "prefix",
    "name",
    "scopes",
    "org_id",
    "member_since",
    "created_at",
    "last_used_at",
    "expires_at",
    "has_shown_second_factor",
  ],
  earlier_emails: ["email", "left_at"],
  last_orgs: ["org_id"],
  // Without these two, a move would put full trust in a stranger's password.
  unsettled_emails: ["email"],
  sso_unproven_accounts: ["limited_to_org_id", "since", "had_password"],
};

/** The `cruz_starter` column of `users:export`. */
export interface OwnData {
  storedHash?: string | null;
  locale?: string | null;
  deleteAt?: number | null;
  /** When they turned two-factor on. Recoveries and old API keys go by that. */
  twoFactorSince?: number | null;
  isAdmin?: boolean;
  /** Hashes of the app's blocked emails. They have no account, so the file's first lines carry them. */
  blocked?: string[];
  organizations?: Membership[];
  rows?: Record<string, object[] | undefined>;
}

/** A removed feature's tables may be gone. */
export async function listTables(batch: Batch): Promise<string[]> {
  const tables = await batch<{ name: string }>(
    sql`select name from sqlite_master where type = 'table'`,
  );
  return tables.map((it) => it.name);
}

/** The Worker's vault, from the keys in this machine's files. */
function openVault(isRemote: boolean): Vault {
  const vars = isRemote ? readProdSecrets() : loadDevVars();
  if (!vars.JWT_SECRET)
    throw new Error(
      `Two-factor secrets and client secrets are encrypted, so the Worker's own secrets must be in ${secretsSource().file}.`,
    );
  const settings = Object.fromEntries(Object.entries(vars).filter(([, value]) => value));
  const runtime = { settings, once: (make: (runtime: object) => unknown) => make({ settings }) };
  return new app.Vault({ runtime } as never);
}

/** Opens the vault when it is first needed, since most files have no secret. */
export function lazyVault(isRemote: boolean): () => Vault {
  let vault: Vault | undefined;
  return () => (vault ??= openVault(isRemote));
}
