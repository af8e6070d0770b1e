const MAX_LENGTH = 48;
/** Would be shadowed by a page under /orgs. */
const RESERVED = ["new", "switch"];

/** Latin letters lose their accents, and other scripts stay: "Café 東京" gives "cafe-東京". */
export function slugify(name: string): string {
  const plain = name
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, "")
    .normalize("NFC")
    .toLowerCase();
  const words = plain.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? ["org"];
  const slug = Array.from(words.join("-")).slice(0, MAX_LENGTH).join("").replace(/-$/, "");
  return RESERVED.includes(slug) ? `${slug}-org` : slug;
}
