// Text search that ignores case and accents. SQLite knows the case of ASCII only, and D1 limits a
// LIKE pattern to 50 bytes. So this replaces letters in the column, and then calls instr().
import { or, type SQL, sql, type SQLWrapper } from "drizzle-orm";

type Variant = [letter: string, plain: string];

/** What Unicode does not split into a plain letter and an accent. Phones type the curly apostrophe. */
const PLAIN: Record<string, string> = Object.fromEntries(
  "ßss æae œoe þth øo łl đd ðd ħh ıi ςσ ’'".split(" ").map((it) => [it.charAt(0), it.slice(1)]),
);
// D1 limits the depth of an expression, and that of subqueries, to 100.
const REPLACES_PER_STEP = 40;

function fold(text: string): string {
  const letters = text.normalize("NFD").replace(/[\u0300-\u036f]/g, "");
  return letters.replace(/./gsu, (it) => PLAIN[it.toLowerCase()] ?? it.toLowerCase()).normalize();
}

function foldEach(letters: Iterable<string>): Variant[] {
  const all = Array.from(letters, (it): Variant => [it, fold(it)]);
  return all.filter(([letter, plain]) => letter > "~" && letter !== plain);
}

const range = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, at) => String.fromCodePoint(from + at));

/** Latin, Greek and Cyrillic, and the accents that can be stored apart from their letter. */
let alphabets: Variant[] | undefined;

/** Each character that could stand for a part of `term`, in the order of Unicode. */
function findVariants(term: string): Variant[] {
  alphabets ??= foldEach([...range(0xc0, 0x530), ...range(0x1e00, 0x1ffd), "’"]);
  const letters = new Set(fold(term));
  return [...new Map([...alphabets, ...foldEach(term + term.toUpperCase())])]
    .filter(([, plain]) => !plain || Array.from(plain).some((it) => letters.has(it)))
    .toSorted(([a], [b]) => a.codePointAt(0)! - b.codePointAt(0)!);
}

// Literals, since D1 binds only 100 values.
const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;

/** Lets most text skip the replacing. */
const mayHave = (variants: Variant[]) =>
  `searched glob '*[${variants[0]?.[0]}-${variants.at(-1)?.[0]}]*'`;

/** A subquery for the column `searched`, with the variants replaced. */
function replaceAll(variants: Variant[]): string {
  const steps = ["step0 as not materialized (select searched)"];
  for (let at = 0; at < variants.length; at += REPLACES_PER_STEP) {
    const some = variants.slice(at, at + REPLACES_PER_STEP);
    const replaced = some.reduce(
      (inner, [letter, plain]) => `replace(${inner},${quote(letter)},${quote(plain)})`,
      "searched",
    );
    // The limit keeps SQLite from merging the steps into one expression.
    steps.push(`step${steps.length}(searched) as not materialized
      (select iif(${mayHave(some)}, ${replaced}, searched) from step${steps.length - 1} limit 1)`);
  }
  return `(with ${steps.join()} select searched from step${steps.length - 1} limit 1)`;
}

/**
 * The condition that `column`, or one of several, contains `term`. Undefined for a blank term.
 * No index can serve it, so combine it with a condition that one does, such as the row's owner.
 */
export function containsText(
  column: SQLWrapper | SQLWrapper[],
  term: string | null | undefined,
): SQL | undefined {
  const typed = term?.toWellFormed().trim();
  if (!typed) return undefined;
  const variants = findVariants(typed);
  const folded = sql.raw(`iif(${mayHave(variants)}, ${replaceAll(variants)}, searched)`);
  // Korean and Japanese can be stored composed or not.
  const forms = new Set([fold(typed), fold(typed).normalize("NFD")]);
  const texts = [column].flat().map((it) => sql`coalesce(${it}, '')`);
  const isInFolded = or(...Array.from(forms, (it) => sql`instr(folded, ${it})`));
  // As typed too, since normalising reorders the marks of scripts such as Hebrew.
  return sql`(select instr(searched, lower(${typed})) or ${isInFolded}
    from (select searched, ${folded} as folded
      from (select lower(${sql.join(texts, sql` || char(10) || `)}) as searched)))`;
}
