// Reads the session cookie, bearer token or JWT of a request.
import { m } from "#messages/auth/en.ts";
import { sha256 } from "../../platform/crypto.ts";
import { AppError } from "../../platform/errors.ts";
import type { RequestContext } from "../../platform/trpc.ts";
import { readSessionCookie } from "../cookies.ts";
import { notSignedIn } from "../errors.ts";
import { TokenService } from "../token-service.ts";
import type { Caller } from "./caller.ts";

export type SessionCredential =
  | { kind: "cookie" | "bearer"; tokenHash: string }
  | ({ kind: "jwt"; lacksSecondFactor?: boolean } & Caller);

const SESSION_TOKEN = /^[0-9a-f]{64}$/;

export function readBearer(ctx: RequestContext): string | undefined {
  return /^bearer(?:\s+|$)(.*)/i.exec(ctx.headers.get("Authorization") ?? "")?.[1];
}

/** What the caller presented, with no storage call. A bearer header wins, even a bad one. */
export async function requireCredential(ctx: RequestContext): Promise<SessionCredential> {
  const bearer = readBearer(ctx);
  const token = bearer ?? readSessionCookie(ctx) ?? "";
  if (SESSION_TOKEN.test(token)) {
    return { kind: bearer ? "bearer" : "cookie", tokenHash: sha256(token) };
  }
  const payload = bearer && (await ctx.container.get(TokenService).readClaims(bearer));
  if (!payload && /^ey.*\./.test(bearer ?? ""))
    throw new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.accessTokenNotValid());
  if (!payload) throw notSignedIn();
  const { userId, sid: sessionId, mfa } = payload;
  return { kind: "jwt", userId, sessionId, lacksSecondFactor: mfa === false };
}

/** For a public procedure, to which a missing or bad credential only means that nobody is logged in. */
export function findCredential(ctx: RequestContext): Promise<SessionCredential | undefined> {
  return requireCredential(ctx).catch(() => undefined);
}
