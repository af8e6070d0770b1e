import type { Tree } from "./tree.ts";

/** The language of a translated catalogue, such as messages/auth/es.ts. */
export function languageOf(file: string): string | undefined {
  return /^messages\/[^/]+\/(?!en\.ts)([\w-]+)\.ts$/.exec(file)?.[1];
}

export function languagesIn(tree: Tree): string[] {
  return [...new Set([...tree.keys()].flatMap((file) => languageOf(file) ?? []))];
}

/** The translation of the template that serves `tag`, as `es` serves `es-MX`. */
export function requireTranslation(template: Tree, tag: string): string {
  if (!/^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|\d{3}))?$/.test(tag))
    throw new Error(`"${tag}" is not a language tag. Write it like es, es-MX or es-419.`);
  const known = languagesIn(template);
  const found = known.find((it) => `${tag}-`.startsWith(`${it}-`));
  if (found) return found;
  throw new Error(
    `The template has no translation for ${tag}, only ${known.join(", ")}. To write one, see docs/languages.md.`,
  );
}
