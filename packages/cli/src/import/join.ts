import type { Details, ImportedUser } from "./read-user.ts";

/** A row of one of the files. */
export interface Part {
  file: number;
  line: number;
  user: ImportedUser;
}

export function addDetails<T extends Details>(user: T, more: Details): T {
  const both = <Item>(a?: Item[], b?: Item[]) => (a && b ? [...a, ...b] : (a ?? b));
  const { passwordHash, hashKind } = user.passwordHash
    ? user
    : more.passwordHash || more.hashKind
      ? more
      : user;
  return {
    ...user,
    name: user.name ?? more.name,
    passwordHash,
    hashKind,
    totpSecret: user.totpSecret ?? more.totpSecret,
    links: both(user.links, more.links),
    doubts: both(user.doubts, more.doubts),
  };
}

function merge(a: ImportedUser, b: ImportedUser): ImportedUser {
  const oldIds = [...new Set([...(a.oldIds ?? []), ...(b.oldIds ?? [])])];
  return {
    ...addDetails(a, b),
    verifiedAt: a.verifiedAt ?? b.verifiedAt,
    isBanned: a.isBanned || b.isBanned,
    createdAt: Math.min(a.createdAt, b.createdAt),
    oldIds: oldIds.length > 0 ? oldIds : undefined,
    own: a.own ?? b.own,
  };
}

const hasPassword = (user: ImportedUser) => !!(user.passwordHash ?? user.hashKind);

// Whoever proved the address comes before whoever only typed it.
const claimOf = (user: ImportedUser) => 2 * Number(!!user.verifiedAt) + Number(hasPassword(user));

/**
 * Makes one user of the rows that share an address. Rows with different ids were different accounts,
 * and are one here only if both had verified it and one had no password: the rest are `refused`.
 */
export function joinParts(parts: Part[]): { main: Part; user: ImportedUser; refused: Part[] } {
  const firstId = parts.find((it) => it.user.oldIds)?.user.oldIds?.[0];
  const accounts = [...Map.groupBy(parts, (it) => it.user.oldIds?.[0] ?? firstId).values()]
    .map((rows) => ({ rows, user: rows.map((it) => it.user).reduce(merge) }))
    .toSorted((a, b) => claimOf(b.user) - claimOf(a.user));
  const [first, ...others] = accounts as [(typeof accounts)[0], ...typeof accounts];
  let { user } = first;
  const refused = [];
  for (const other of others) {
    if (user.verifiedAt && other.user.verifiedAt && !hasPassword(other.user)) {
      user = merge(user, other.user);
    } else {
      refused.push(...other.rows);
      user = { ...user, isBanned: user.isBanned || other.user.isBanned };
    }
  }
  return { main: first.rows[0] as Part, user, refused };
}
