export const HOME = "/dashboard";

/** `URL.parse` is too new for Safari 16. */
function parseUrl(path: string, base: string): URL | null {
  try {
    return new URL(path, base);
  } catch {
    return null;
  }
}

/** Where `?redirect=` asks to go if that is on this site, else the dashboard. */
export function returnPath(params: URLSearchParams): string {
  const base = "https://app.invalid";
  const wanted = params.get("redirect") ?? "";
  const url = wanted.startsWith("/") ? parseUrl(wanted, base) : null;
  // "/.//other.test" stays on our origin, but its path alone would leave it.
  if (url?.origin !== base || url.pathname.startsWith("//")) return HOME;
  return url.pathname + url.search + url.hash;
}

/** `path`, with `returnTo` as its `?redirect=`. */
export function withReturn(path: string, returnTo: string): string {
  return returnTo === HOME ? path : `${path}?${new URLSearchParams({ redirect: returnTo })}`;
}

/** The same page with `flag` as its query, keeping its `?redirect=`. */
export function keepingReturn({ pathname, searchParams }: URL, flag: string): string {
  const redirect = searchParams.get("redirect");
  return `${pathname}?${flag}${redirect ? `&${new URLSearchParams({ redirect })}` : ""}`;
}

/** What someone brings to the pages that lead in. `again` is for someone who is logged in already. */
const ARRIVAL = ["again", "redirect", "email", "invite"] as const;

export type Arrival = Partial<Record<(typeof ARRIVAL)[number], string | null>>;

/** `path`, with the arrival that the query `from` has. In `changes`, null drops a value and undefined leaves it. */
export function withArrival(
  path: string,
  from: string | URLSearchParams,
  changes: Arrival = {},
): string {
  const [old, query] = [new URLSearchParams(from), new URLSearchParams()];
  for (const name of ARRIVAL) {
    const value = changes[name] === undefined ? old.get(name) : changes[name];
    if (value !== null) query.set(name, value);
  }
  return String(query) ? `${path}?${query}` : path;
}
