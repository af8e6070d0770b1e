import { Secret, TOTP } from "otpauth";

const PERIOD_MS = 30_000;

export function newSecret(): string {
  return new Secret({ size: 20 }).base32;
}

export function toUri(secret: string, issuer: string, label: string): string {
  return new TOTP({ secret, issuer, label }).toString();
}

/** The time step whose code this is, allowing one step of drift, or null. */
export function findStep(secret: string, code: string, now: Date): number | null {
  if (!/^\d{6}$/.test(code)) return null;
  const drift = new TOTP({ secret }).validate({ token: code, timestamp: now.getTime(), window: 1 });
  return drift === null ? null : Math.floor(now.getTime() / PERIOD_MS) + drift;
}
