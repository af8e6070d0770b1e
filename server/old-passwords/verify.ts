import { createCipheriv, scryptSync } from "node:crypto";
import { argon2d, argon2i, argon2id } from "@noble/hashes/argon2.js";
import { pbkdf2 } from "@noble/hashes/pbkdf2.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { secretsMatch } from "../platform/crypto.ts";

const maxmem = 80 * 1024 * 1024;
const bytes = (base64 = "") => Buffer.from(base64, "base64");
const hex = (data: Uint8Array) => Buffer.from(data).toString("hex");

function derive(
  password: string,
  kind: string,
  parts: string[],
  length: number,
  signerKey?: string,
): Uint8Array {
  if (kind === "scrypt")
    return scryptSync(password.normalize("NFKC"), parts[0] ?? "", length, {
      N: 16_384,
      r: 16,
      p: 1,
      maxmem,
    });
  // Cloudflare caps its own PBKDF2 at 100,000 rounds, and Django uses ten times that.
  if (kind === "pbkdf2")
    return pbkdf2(sha256, password, parts[1] ?? "", { c: Number(parts[0]), dkLen: length });
  if (kind === "firebase-scrypt") {
    if (!signerKey) throw new Error("FIREBASE_SIGNER_KEY is not set.");
    const [memoryCost, rounds, separator, salt] = parts;
    const cost = { N: 2 ** Number(memoryCost), r: Number(rounds), p: 1, maxmem };
    const key = scryptSync(password, Buffer.concat([bytes(salt), bytes(separator)]), 32, cost);
    return createCipheriv("aes-256-ctr", key, Buffer.alloc(16)).update(bytes(signerKey));
  }
  const [version, m = 0, t = 0, p = 0] = parts.map(Number);
  const argon2 = { argon2i, argon2d }[kind] ?? argon2id;
  return argon2(password, bytes(parts[4]), {
    version,
    m,
    t,
    p,
    personalization: bytes(parts[5]),
    dkLen: length,
    maxmem,
  });
}

/** `hash` is "kind$parameters…$digest". It does not yield, so two logins never hold their memory at once. */
export function verify(password: string, hash: string, signerKey?: string): boolean {
  const [kind = "", ...parts] = hash.split("$");
  const digest = Buffer.from(parts.pop() ?? "", kind === "scrypt" ? "hex" : "base64");
  if (digest.length < 12) throw new Error("The hash is cut off.");
  return secretsMatch(hex(derive(password, kind, parts, digest.length, signerKey)), hex(digest));
}
