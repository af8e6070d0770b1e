// Turns what was typed into the names that code, SQL, paths and people use.

export interface Name {
  camel: string;
  pascal: string;
  snake: string;
  kebab: string;
  /** In a sentence: "reading lists". */
  words: string;
  /** At the start of one: "Reading lists". */
  label: string;
}

const MAX_LENGTH = 40;

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const listOf = (text: string): string[] => text.trim().split(/\s+/);

/** Takes readingLists, ReadingLists, reading-lists or reading_lists. A digit stays with the word before it. */
export function toName(typed: string): Name {
  const parts = typed
    .replace(/[_ -](?=\d)/g, "")
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, "$1$2 ")
    .toLowerCase()
    .split(/[_ -]/);
  const pascal = parts.map(capitalize).join("");
  return {
    camel: pascal.charAt(0).toLowerCase() + pascal.slice(1),
    pascal,
    snake: parts.join("_"),
    kebab: parts.join("-"),
    words: parts.join(" "),
    label: capitalize(parts.join(" ")),
  };
}

export function readName(typed: string, what: string, example: string): Name {
  if (/^[a-z][a-z\d]*([_-][a-z\d]+)*$/i.test(typed) && typed.length <= MAX_LENGTH)
    return toName(typed);
  throw new Error(
    `"${typed}" cannot be the name of ${what}. Start with a letter, and use up to ${MAX_LENGTH} ASCII letters, digits and dashes, such as ${example}.`,
  );
}

/** The first rule that matches the last word wins. */
const SINGULARS: [plural: RegExp, singular: string][] = [
  [/^(news|series|species)$|(ss|us|is)$/, "$&"],
  [/people$/, "person"],
  [/children$/, "child"],
  [/^(|wo|sales|crafts)men$/, "$1man"],
  [/^(criteri|phenomen)a$/, "$1on"],
  [/^(ind|vert)ices$/, "$1ex"],
  [/^(matr|append)ices$/, "$1ix"],
  [/^(analy|diagno|cri|the|hypothe|synop)ses$/, "$1sis"],
  [/^(alumn|cact|fung|syllab)i$/, "$1us"],
  [/^mice$/, "mouse"],
  [/^(f|t|g)ee(t|th|se)$/, "$1oo$2"],
  [/^quizzes$/, "quiz"],
  [/^(kni|wi|li)ves$/, "$1fe"],
  [/(shel|hal|cal|wol|lea|loa|thie|scar)ves$/, "$1f"],
  [/^(movie|cookie|pie|tie|calorie|selfie|smoothie|cache|niche|headache)s$/, "$1"],
  [/([^aeiou])ies$/, "$1y"],
  [/^(status|bus|campus|bonus|virus|alias|canvas|lens|hero|potato|tomato|echo)es$/, "$1"],
  [/(ss|x|zz|ch|sh)es$/, "$1"],
  [/(?<=.)s$/, ""],
];

export function singularOf({ words }: Name): Name {
  return toName(
    words.replace(/\S+$/, (word) => {
      if (/^(menu|sku|emoji|wiki|taxi|api|kpi)s$/.test(word)) return word.slice(0, -1);
      const rule = SINGULARS.find(([plural]) => plural.test(word));
      return rule ? word.replace(...rule) : word;
    }),
  );
}

export const JS_WORDS = listOf(`arguments await break case catch class const continue debugger
  default delete do else enum eval export extends false finally for function if implements import in
  instanceof interface let new null package private protected public return static super switch this
  throw true try typeof undefined var void while with yield`);

/** Those that SQLite never takes as a plain name. */
export const SQL_WORDS = listOf(`add all alter and as autoincrement between check collate commit
  constraint create deferrable distinct drop escape except exists foreign from group having index
  insert intersect into is isnull join limit not nothing notnull on or order primary references
  returning select set table then to transaction union unique update using values when where`);
