/** A slug may be in any script, and a Location header may not. */
export function orgPath({ slug }: { slug: string }): string {
  return `/orgs/${encodeURIComponent(slug)}`;
}
