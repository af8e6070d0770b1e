// Lists what an act would end for one user, by the rules that then end it. Pages and emails both say this.
import { and, eq, gt, sql } from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import type { Container } from "../../platform/container.ts";
import { hasRow, isTrueInD1, lookUp } from "../../platform/db.ts";
import {
  credentials,
  type CredentialType,
  everyRow,
  kindOf,
  type StoredCredential,
} from "../credentials.ts";
import { emailTokens, identities } from "../schema.ts";
import { SessionService } from "../session-service.ts";
import { type Act, type CredentialKind, rulesFor } from "./rules.ts";

/** The acts that ask nothing. For a reset or an undo, see what-stays.ts. */
type PlainAct = Exclude<Act, "reset" | "undo">;

interface User {
  userId: string;
  /** The user's own session, for an act that keeps it. */
  sessionId?: string;
}

export interface Loss extends Pick<StoredCredential, "label" | "detail"> {
  action: string;
  kind?: CredentialKind;
  createdAt?: Date;
}

export interface Losses {
  /** For an email: `withLosses` words them. */
  items: Loss[];
  /** For a page, with the sessions. They may quote what a user typed. */
  labels: string[];
}

function isEndedBy(act: Act, type: CredentialType): boolean {
  const rules = rulesFor(act);
  // The only setup that it would end is the one that it completes.
  if (act === "emailChange" && kindOf(type) === "setups") return false;
  if (rules.secondFactorProofs) return "forgetSecondFactor" in type;
  return rules[kindOf(type)] === "all" || (!!type.endsWithStamp && rules.links !== "none");
}

/** Whether `act` ends a type that has no `list`, so that nobody can tell if a user has one. */
export function endsUnlisted({ runtime }: Container, act: Act): boolean {
  return runtime.all(credentials).some((type) => !type.list && isEndedBy(act, type));
}

/** Reads each type once, however many acts there are. */
export async function previewLosses<Some extends PlainAct>(
  container: Container,
  { userId, sessionId }: User,
  acts: Some[],
): Promise<Record<Some, Losses>> {
  const types = container.runtime
    .all(credentials)
    .filter((type) => acts.some((act) => isEndedBy(act, type)));
  // A subquery, so that a caller can read the account in the same round trip.
  const email = lookUp(identities.email, eq(identities.id, userId));
  const isUnusedLink = and(
    eq(emailTokens.userId, userId),
    eq(sql`+${emailTokens.email}`, email),
    gt(sql`+${emailTokens.expiresAt}`, container.now().getTime()),
  );
  const [sessions, hasLinks, ...lists] = await Promise.all([
    container.get(SessionService).list(userId, sessionId),
    isTrueInD1(container.db, hasRow(emailTokens, isUnusedLink)),
    ...types.map(async (type) => {
      const rows = await (type.listAll?.(userId, container) ??
        type.list?.(userId, everyRow, container));
      return (rows ?? []).map((row) => ({ ...row, action: type.action, kind: kindOf(type) }));
    }),
  ]);

  function lossesOf(act: Act): Losses {
    const rules = rulesFor(act);
    const items: Loss[] = types.flatMap((type, at) => (isEndedBy(act, type) ? lists[at]! : []));
    if (hasLinks && rules.links !== "none")
      items.push({ action: "link.sent", label: m["credential:link.sent"]() });
    const count = rules.sessions === "none" ? 0 : sessions.filter((it) => !it.isCurrent).length;
    const ended = sessionId ? m.otherSessions({ count }) : m.someSessions({ count });
    return { items, labels: [...(count > 0 ? [ended] : []), ...items.map((it) => it.label)] };
  }
  return Object.fromEntries(acts.map((act) => [act, lossesOf(act)])) as Record<Some, Losses>;
}

/** Call it before the Change commits. */
export async function findLosses(container: Container, user: User, act: PlainAct): Promise<Losses> {
  return (await previewLosses(container, user, [act]))[act];
}
