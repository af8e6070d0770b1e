// Recognises browsers that have logged in before, so that brute force cannot lock them out.
// A browser keeps signed proof of the accounts that it has logged in to. That only exempts it from
// the per-email rate limit, so that a stranger's guesses cannot lock the owner out.
import { and, eq, type SQL } from "drizzle-orm";
import type { Container } from "../../platform/container.ts";
import { hasRow } from "../../platform/db.ts";
import { Vault } from "../../platform/vault.ts";
import type { Account } from "../accounts.ts";
import { identities } from "../schema.ts";

const ACCOUNTS_PER_BROWSER = 5;

function splitProofs(cookie = ""): string[] {
  return cookie.split("~").filter(Boolean).slice(0, ACCOUNTS_PER_BROWSER);
}

export function addDeviceProof(
  container: Container,
  cookie: string | undefined,
  account: Pick<Account, "email" | "securityStamp">,
): string {
  const { email, securityStamp } = account;
  const proof = `${securityStamp}.${container.get(Vault).sign(`device ${email} ${securityStamp}`)}`;
  return [proof, ...splitProofs(cookie).filter((it) => !stampFor(container, it, email))].join("~");
}

/** The condition that the cookie's proof for this email dates from after its last reset. */
export function isKnownDevice(
  container: Container,
  cookie: string | undefined,
  email: string,
): SQL | undefined {
  const stamp = splitProofs(cookie)
    .map((proof) => stampFor(container, proof, email))
    .find(Boolean);
  if (!stamp) return undefined;
  return hasRow(identities, and(eq(identities.email, email), eq(identities.securityStamp, stamp)));
}

function stampFor(container: Container, proof: string, email: string): string | null {
  const [stamp = "", signature = ""] = proof.split(".");
  return container.get(Vault).verify(`device ${email} ${stamp}`, signature) ? stamp : null;
}
