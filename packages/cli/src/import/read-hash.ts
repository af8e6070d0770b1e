import { fromApp } from "../lib/app.ts";
import type { Fields } from "./columns.ts";

const { markAsImported, OLD_HASH } = await fromApp("passwords", "markAsImported", "OLD_HASH");

export interface FirebaseParameters {
  rounds: number;
  memoryCost: number;
  saltSeparator: string;
}

export const FIREBASE_DEFAULTS = { rounds: 8, memoryCost: 14, saltSeparator: "Bw==" };

/** `stored` is null for a hash that cannot be used, and `kind` then says why. */
export interface Hash {
  kind: string;
  stored: string | null;
}

// A Worker has 128 MB, and a login should take seconds at most.
const MAX_KIB = 64 * 1024;
const MAX_ARGON_PASSES_KIB = 6 * MAX_KIB;
const MAX_PBKDF2_ROUNDS = 2_000_000;

const BCRYPT = /^(?:bcrypt\$)?(\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53})$/;
const ARGON =
  /^(?:argon2)?\$(argon2(?:id|i|d))\$(?:v=(16|19)\$)?([^$]+)\$([\w+/-]{11,})=*\$([\w+/-]{16,})=*$/;

function old(kind: string, fits: boolean, ...parts: unknown[]): Hash {
  return fits
    ? { kind, stored: OLD_HASH + [kind, ...parts].join("$") }
    : { kind: `${kind}, too costly for a Worker`, stored: null };
}

function readArgon(hash: string): Hash | undefined {
  // Hashes from before version 19 name none.
  const [, variant, version = "16", list = "", salt, digest] = ARGON.exec(hash) ?? [];
  const pairs = list.split(",").map((it) => it.split("=") as [string, string]);
  const { m, t, p, keyid, data } = Object.fromEntries(pairs);
  if (!variant || ![m, t, p].every((it) => /^[1-9]\d*$/.test(it ?? ""))) return undefined;
  if (keyid) return { kind: `${variant}, made with a secret key`, stored: null };
  const fits = Number(m) <= MAX_KIB && Number(m) * Number(t) <= MAX_ARGON_PASSES_KIB;
  return old(variant, fits, version, m, t, p, salt, ...(data ? [data] : []), digest);
}

/** No message or kind quotes the value: it might be a password. */
export function readHash(
  { hash = "", hasher = "", salt }: Fields,
  { rounds, memoryCost, saltSeparator }: FirebaseParameters = FIREBASE_DEFAULTS,
): Hash | undefined {
  // Django marks "no password" with an exclamation mark.
  if (!hash || /^![A-Za-z\d]{40}$|^!$/.test(hash)) return undefined;
  const [, bcrypt, cost] = BCRYPT.exec(hash) ?? [];
  if (bcrypt && Number(cost) >= 4)
    return Number(cost) > 16
      ? old("bcrypt", false)
      : { kind: "bcrypt", stored: markAsImported(bcrypt) };

  const argon = readArgon(hash);
  if (argon) return argon;

  const pbkdf2 = /^pbkdf2_sha256\$([1-9]\d*)\$([^$]+)\$([\w+/]{43}=)$/.exec(hash)?.slice(1);
  // Clerk's hasher of this name encodes the salt in another way.
  if (pbkdf2 && hasher !== "pbkdf2_sha256")
    return old("pbkdf2", Number(pbkdf2[0]) <= MAX_PBKDF2_ROUNDS, ...pbkdf2);

  if (/^[\da-f]{32}:[\da-f]{128}$/.test(hash)) return old("scrypt", true, ...hash.split(":"));
  if (salt && /^[\w+/=-]+$/.test(salt) && /^[\w+/-]{86}(==)?$/.test(hash)) {
    const fits = (rounds * 2 ** memoryCost) / 8 <= MAX_KIB;
    return old("firebase-scrypt", fits, memoryCost, rounds, saltSeparator, salt, hash);
  }
  if (hash.length < 20 && !salt && !hasher && !hash.startsWith("$"))
    throw new Error("the password is not a bcrypt hash ($2a$, $2b$ or $2y$, 60 characters)");
  const label = hasher || /^\$?([\w-]{1,20})\$.*\$/.exec(hash)?.[1];
  return { kind: label ? `unknown (${label.slice(0, 30)})` : "unknown", stored: null };
}
