// Checks whether a password has appeared in a data breach.
import { createHash } from "node:crypto";
import type { Container } from "../../platform/container.ts";

const TIMEOUT_MS = 1500;

/**
 * Asks Pwned Passwords, which sees only the first five characters of a SHA-1. Fails open: its
 * outage must not stop people from signing up or recovering an account.
 */
export async function isBreached(password: string, container: Container): Promise<boolean> {
  const digest = createHash("sha1").update(password).digest("hex").toUpperCase();
  try {
    const response = await fetch(
      `${container.settings.PWNED_PASSWORDS_URL}/range/${digest.slice(0, 5)}`,
      {
        headers: { "Add-Padding": "true", "User-Agent": "cruz-starter" },
        signal: AbortSignal.timeout(TIMEOUT_MS),
      },
    );
    const lines = await response.text();
    if (!response.ok) throw new Error(`Pwned Passwords answered ${response.status}`);
    // Padding lines have a count of 0.
    return new RegExp(`^${digest.slice(5)}:[1-9]`, "m").test(lines);
  } catch (error) {
    container.logError("breach_check.failed", error);
    return false;
  }
}
