import { and, eq, gt, gte, lt, lte, sql, type SQL } from "drizzle-orm";
import { m } from "#messages/admin/en.ts";
import { listEarlierEmails } from "../account/earlier-emails.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { everyRow, typesOfKind } from "../auth/credentials.ts";
import { normalizeEmail } from "../auth/fields.ts";
import { previewLosses } from "../auth/recovery/losses.ts";
import { identities, isNotBeingErased, signUpDays, STATUSES } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import type { Container } from "../platform/container.ts";
import { isTrueInD1 } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { hasAdminRights } from "./admins.ts";
import { ADMIN_ACTS, listOffers } from "./offers.ts";
import { banReasons } from "./schema.ts";

const CHART_DAYS = 30;
const ROWS_SEARCHED = 2000;

function describe({ id, email, name, isBanned, emailVerifiedAt, createdAt, deleteAt }: Account) {
  const emailVerified = emailVerifiedAt?.toISOString() ?? null;
  return {
    id,
    email,
    name,
    isBanned,
    emailVerified,
    createdAt: createdAt.toISOString(),
    deleteAt: deleteAt?.toISOString() ?? null,
  };
}

type User = ReturnType<typeof describe>;

/**
 * No index has both a domain and a status, so a page reads a bounded part of one of the two: the one
 * that gets further. `stopsAt` is the last email of that part, unless it reaches the end.
 */
async function matchDomain(
  { db }: Container,
  domain: string,
  cursor: PageRequest["cursor"],
  hasStatus?: SQL,
): Promise<{ matches?: SQL; stopsAt?: string }> {
  const { email } = identities;
  const isOnDomain = sql`substr(${email}, instr(${email}, '@')) = ${domain}`;
  const isNext = gt(email, cursor ?? "");
  if (!hasStatus) return { matches: and(isOnDomain, isNext) };
  const [byDomain, byStatus] = await Promise.all(
    [isOnDomain, hasStatus].map(async (where) => {
      const rows = db.select({ email }).from(identities).where(and(where, isNext)).orderBy(email);
      return (await rows.limit(1).offset(ROWS_SEARCHED))[0]?.email;
    }),
  );
  const isStatusRarer = byDomain && (!byStatus || byStatus > byDomain);
  const [indexed, other, stopsAt] = isStatusRarer
    ? [hasStatus, isOnDomain, byStatus]
    : [isOnDomain, hasStatus, byDomain];
  // The plus keeps SQLite off the other index.
  const isInPart = stopsAt ? lte(email, stopsAt) : undefined;
  return { matches: and(indexed, sql`+(${other})`, isNext, isInPart), stopsAt };
}

/** By an id, by "@domain" or by the start of the email. Each has an index, where a match anywhere would scan. */
export async function searchUsers(
  container: Container,
  query: string,
  { cursor, limit, status }: PageRequest & { status?: keyof typeof STATUSES },
): Promise<Page<User>> {
  const { email, id } = identities;
  const start = normalizeEmail(query) ?? query.trim().toLowerCase();
  const domain = start.startsWith("@") && (normalizeEmail(`a${start}`)?.slice(1) ?? start);
  const { matches, stopsAt } = domain
    ? await matchDomain(container, domain, cursor, status && STATUSES[status])
    : {
        matches: and(
          cursor && cursor >= start ? gt(email, cursor) : gte(email, start),
          lt(email, `${start}\uffff`),
          status && STATUSES[status],
        ),
      };
  const select = (where?: SQL) => container.get(Accounts).select(and(where, isNotBeingErased));
  const [byEmail, byId] = await Promise.all([
    select(matches)
      .orderBy(email)
      .limit(limit + 1),
    start && !cursor ? select(and(eq(id, query.trim()), status && STATUSES[status])) : [],
  ]);
  const page = toPage(byEmail.map(describe), limit, (user) => user.email);
  const others = byId.filter((it) => !it.email.startsWith(start)).map(describe);
  return { items: [...others, ...page.items], nextCursor: page.nextCursor ?? stopsAt ?? null };
}

/** The last 30 days in UTC, oldest first. */
export async function countSignUps(
  container: Container,
): Promise<{ day: string; count: number }[]> {
  const days = Array.from({ length: CHART_DAYS }, (_, index) =>
    container
      .inSeconds((index + 1 - CHART_DAYS) * 24 * 3600)
      .toISOString()
      .slice(0, 10),
  );
  const rows = await container.db
    .select()
    .from(signUpDays)
    .where(gte(signUpDays.day, days[0] ?? ""));
  return days.map((day) => rows.find((row) => row.day === day) ?? { day, count: 0 });
}

export async function requireAccountOf(container: Container, userId: string): Promise<Account> {
  const account = await container
    .get(Accounts)
    .find(sql`${eq(identities.id, userId)} and ${isNotBeingErased}`);
  if (!account) throw missing(m.noSuchUser());
  return account;
}

export async function describeUser(container: Container, userId: string) {
  const [account, losses, isAdmin, [ban], sessions, earlierEmails, ...added] = await Promise.all([
    requireAccountOf(container, userId),
    previewLosses(container, { userId }, [...ADMIN_ACTS]),
    isTrueInD1(container.db, hasAdminRights(userId, container.config)),
    container.db.select().from(banReasons).where(eq(banReasons.userId, userId)),
    container.get(SessionService).list(userId),
    listEarlierEmails(container, userId),
    ...typesOfKind(container, "loginMethods", "twoFactorLogins")
      .filter((it) => "canLogIn" in it)
      .map(async (it) => (await it.list?.(userId, everyRow, container)) ?? []),
  ]);
  const loginMethods = [
    ...(account.passwordHash ? [m.aPassword()] : []),
    ...added.flat().map((it) => it.label),
  ];
  const { hasSecondFactor } = account;
  const banReason = ban?.reason ?? null;
  return {
    ...describe(account),
    banReason,
    hasSecondFactor,
    sessions,
    earlierEmails,
    loginMethods,
    isAdmin,
    losses: listOffers(container, account, losses),
  };
}
