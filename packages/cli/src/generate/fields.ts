// Reads a field as it is typed: name:type, then the type's argument, then optional or unique.
import { listOf, type Name, readName, toName } from "./names.ts";

/** Each type, with the other words for it. */
const TYPES = {
  line: "string str varchar",
  text: "textarea",
  integer: "int number",
  boolean: "bool checkbox",
  date: "day",
  choice: "choices enum select",
  ref: "reference references belongs_to belongs-to belongsto",
};

type FieldType = keyof typeof TYPES;

export interface Field {
  type: FieldType;
  /** What people call it: "shelf". */
  name: Name;
  /** Its column and its input: "shelfId". */
  key: Name;
  isOptional: boolean;
  isUnique: boolean;
  choices: string[];
  /** The resource that a ref names, as typed. */
  target: string;
}

/** The row's own columns, and names that a form, a procedure or Drizzle has a use for. */
const RESERVED = listOf(`id userId orgId createdAt createdBy rowid oid intent then getSql
  tagName nodeName nodeType parentNode`);

function readType(typed: string, word = ""): FieldType {
  const types = Object.keys(TYPES) as FieldType[];
  const type = types.find((it) => listOf(`${it} ${TYPES[it]}`).includes(word.toLowerCase()));
  if (type) return type;
  throw new Error(
    `"${typed}" ${word ? `has the unknown type "${word}"` : "has no type"}. Write name:type, as in title:line. The types are ${types.join(", ")}.`,
  );
}

function readChoices(typed: string, list = ""): string[] {
  // PowerShell may turn the commas into spaces.
  const choices = list.split(/[,\s]+/).filter(Boolean);
  const isPlain = choices.every((it) => /^[\p{L}\d][\p{L}\d_-]*$/u.test(it));
  if (isPlain && choices.length > 1 && new Set(choices).size === choices.length) return choices;
  throw new Error(
    `"${typed}" needs two or more different choices, made of letters, digits and dashes, as in status:choice:todo,done.`,
  );
}

function readField(typed: string): Field {
  const [first = "", word, ...rest] = typed.split(":");
  const typedName = readName(first, "a field", "title or due-on");
  const type = readType(typed, word);
  const isOptional = (it: string) => /^(optional|nullable|null)$/i.test(it);
  const isUnique = (it: string) => /^(unique|uniq)$/i.test(it);
  const others = rest.filter((it) => !isOptional(it) && !isUnique(it));
  const argument = type === "choice" || type === "ref" ? others.shift() : undefined;
  if (others.length > 0)
    throw new Error(`"${typed}" has "${others[0]}", where only optional and unique may go.`);
  if (type === "boolean" && rest.some(isUnique))
    throw new Error(`"${typed}" cannot be unique, since that would allow only two rows.`);

  const name = type === "ref" ? toName(typedName.words.replace(/ id$/, "")) : typedName;
  const key = type === "ref" ? toName(`${name.words} id`) : name;
  if (RESERVED.includes(key.camel) || key.camel in {} || key.camel.startsWith("reauth"))
    throw new Error(`"${typed}" cannot be a field: the name ${key.camel} is reserved.`);
  return {
    type,
    name,
    key,
    // A checkbox has no third state, and may always be left out.
    isOptional: type !== "boolean" && rest.some(isOptional),
    isUnique: rest.some(isUnique),
    choices: type === "choice" ? readChoices(typed, argument) : [],
    target: argument ?? name.kebab,
  };
}

// D1 limits the values in a statement, and the depth of the search's expression.
const MAX_FIELDS = 30;

export function readFields(typed: string[]): Field[] {
  if (typed.length === 0 || typed.length > MAX_FIELDS)
    throw new Error(`A resource needs 1 to ${MAX_FIELDS} fields, such as title:line notes:text.`);
  const fields = typed.map(readField);
  const names = fields.flatMap(({ name, key }) => [...new Set([name.camel, key.camel])]);
  const twice = names.find((it, at) => names.indexOf(it) !== at);
  if (twice) throw new Error(`Two fields have the name ${twice}.`);
  return fields;
}
