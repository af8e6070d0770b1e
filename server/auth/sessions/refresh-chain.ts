// The form of a refresh token, which lets one row recognise every token that a client was ever given.
import { createHmac } from "node:crypto";
import { randomToken, secretsMatch, sha256 } from "../../platform/crypto.ts";

// In hex: the chain's random id, the second of issue, a random secret, and a check of all three.
const FORM = /^((\w{20})(\w{8})\w{28})(\w{8})$/;

/** So that a damaged token, or the start of one from a log, is not taken for a stolen one. */
function checkOf(body: string, sessionId: string): string {
  return createHmac("sha256", sessionId).update(body).digest("hex").slice(0, 8);
}

/** The token that follows `previous`, or the first of a new chain. */
export function nextInChain(sessionId: string, now: Date, previous = ""): string {
  const second = Math.floor(now.getTime() / 1000)
    .toString(16)
    .padStart(8, "0");
  const body = (FORM.exec(previous)?.[2] ?? randomToken(10)) + second + randomToken(14);
  return body + checkOf(body, sessionId);
}

export function chainHashOf(token: string): string {
  return sha256(`chain ${FORM.exec(token)?.[2]}`);
}

/** When the token was issued for this session, or undefined if it never was. */
export function findIssueTime(token: string, sessionId: string): Date | undefined {
  const [, body = "", , second = "", check = ""] = FORM.exec(token) ?? [];
  if (!secretsMatch(check, checkOf(body, sessionId))) return undefined;
  return new Date(Number.parseInt(second, 16) * 1000);
}
