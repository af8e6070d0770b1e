// Keeps pages small for a user who is in hundreds of organisations.

/** How many organisations a menu or a card lists. /orgs/switch has them all. */
export const ORGS_SHOWN = 8;
const PAGE_SIZE = 12;

export function searchOrgs<T extends { name: string }>(orgs: T[], query: string): T[] {
  const plain = (text: string) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return query.trim() ? orgs.filter((it) => plain(it.name).includes(plain(query.trim()))) : orgs;
}

export function pageOf<T>(all: T[], url: URL): { items: T[]; nextCursor: string | null } {
  const start = Math.max(0, Number.parseInt(url.searchParams.get("cursor") ?? "") || 0);
  const end = start + PAGE_SIZE;
  return { items: all.slice(start, end), nextCursor: end < all.length ? String(end) : null };
}
