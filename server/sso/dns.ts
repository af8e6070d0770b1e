// Looks up TXT records by DNS over HTTPS. `node:dns` cannot tell "no such record" from "no answer".
import { z } from "zod";
import type { Container } from "../platform/container.ts";

const TIMEOUT_MS = 5000;
const [NOERROR, NXDOMAIN, TXT] = [0, 3, 16];

const dnsAnswer = z.object({
  Status: z.number(),
  Answer: z.array(z.object({ type: z.number(), data: z.string() })).default([]),
});

export function recordOf({ domain, token }: { domain: string; token: string }) {
  return { recordName: `_sso-verification.${domain}`, recordValue: `sso-verification=${token}` };
}

/** Whether the claim's record exists, or undefined if DNS gave no definite answer. */
export async function hasRecord(
  container: Container,
  claim: { domain: string; token: string },
): Promise<boolean | undefined> {
  const { recordName, recordValue } = recordOf(claim);
  const url = new URL(container.settings.DNS_OVER_HTTPS_URL);
  url.searchParams.set("name", recordName);
  url.searchParams.set("type", "TXT");
  try {
    const headers = { Accept: "application/dns-json" };
    const response = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) throw new Error(`The resolver answered ${response.status}.`);
    const { Status, Answer } = dnsAnswer.parse(await response.json());
    if (Status !== NOERROR && Status !== NXDOMAIN) throw new Error(`The DNS status is ${Status}.`);
    // Some resolvers quote a record, and split a long one into several quoted parts.
    return Answer.some(
      (it) => it.type === TXT && it.data.replace(/"\s*"|"/g, "").trim() === recordValue,
    );
  } catch (error) {
    container.logError("sso.dns_failed", error);
    return undefined;
  }
}
