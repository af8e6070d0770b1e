// Keeps pages small for a user who is in hundreds of organisations.

/** How many organisations a menu or a card lists. /orgs/switch has them all. */
export const ORGS_SHOWN = 8;
const PAGE_SIZE = 12;

export function searchOrgs<T extends { name: string }>(orgs: T[], query: string): T[] {
  const plain = (text: string) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return query.trim() ? orgs.filter((it) => plain(it.name).includes(plain(query.trim()))) : orgs;
}

/** The first few, with the current one among them. */
export function firstOrgs<T extends { isCurrent: boolean }>(orgs: T[]): T[] {
  const current = orgs.slice(ORGS_SHOWN).filter((it) => it.isCurrent);
  return [...current, ...orgs].slice(0, ORGS_SHOWN);
}

export function pageOf<T>(all: T[], url: URL): { items: T[]; nextCursor: string | null } {
  const asked = Number.parseInt(url.searchParams.get("cursor") ?? "");
  const start = asked > 0 && asked < all.length ? asked : 0;
  const end = start + PAGE_SIZE;
  return { items: all.slice(start, end), nextCursor: end < all.length ? String(end) : null };
}
