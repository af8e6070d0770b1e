// All that the templates need to know of a resource, worked out from the command and the project.
import { existsSync, globSync, readFileSync } from "node:fs";
import type { DatabaseSync } from "node:sqlite";
import { type Field, readFields } from "./fields.ts";
import { JS_WORDS, listOf, type Name, readName, singularOf, toName } from "./names.ts";

/** A resource that a field refers to. */
interface Parent {
  many: Name;
  one: Name;
  /** The export of its schema.ts. */
  table: string;
  /** The column that shows which row is which. */
  shownBy: string;
}

export type Ref = Field & { parent: Parent };

export interface Resource {
  many: Name;
  one: Name;
  /** The variables for its table, and for one row. */
  table: string;
  row: string;
  isOrg: boolean;
  owner: "userId" | "orgId";
  fields: (Field | Ref)[];
  refs: Ref[];
  /** The field that names a row in the list and in its page's title. */
  title?: Field;
}

export interface ResourceFlags {
  owner: string;
  singular?: string;
}

/** The templates' own variables, which a table or a row must not hide. */
const VARIABLES =
  listOf(`again and api app args byId can change changes created createTeam isMatch requireRow ctx cursor db desc
  eq exists expect fields hasId id index input integer items listing load loader loaderData mayWrite
  nextCursor options orgId outcome owner page reader rival role router row rows search table test text
  timestamp where writer z`);

const isFree = (name: string) => !VARIABLES.includes(name) && !JS_WORDS.includes(name);
const ownerName = (isOrg: boolean) => (isOrg ? "an organisation" : "a user");

function readIsOrg(owner: string): boolean {
  if (/^users?$/i.test(owner)) return false;
  if (!/^(org|organi[sz]ation|team)s?$/i.test(owner))
    throw new Error(`--owner takes user or org, and not "${owner}".`);
  if (existsSync("server/orgs/guards.ts")) return true;
  throw new Error(
    "--owner org needs organisations. Add them first: npm run feature:add -- organizations",
  );
}

/** The generator's resources are known by the function that their tests add a row with. */
function listResources(): Omit<Parent, "shownBy">[] {
  return globSync("server/*/tests/sample.ts").flatMap((file) => {
    const many = toName(file.split(/[/\\]/)[1] ?? "");
    const schema = `server/${many.kebab}/schema.ts`;
    const one = /export \w+ (?:function )?add(\w+)/.exec(readFileSync(file, "utf8"))?.[1];
    const declaration = new RegExp(`export const (\\w+) = sqliteTable\\(\\s*"${many.snake}"`);
    const table = existsSync(schema) && declaration.exec(readFileSync(schema, "utf8"))?.[1];
    return one && table ? { many, one: toName(one), table } : [];
  });
}

function findParent({ name, target }: Field, isOrg: boolean, db: DatabaseSync): Parent {
  const all = listResources();
  const { kebab } = toName(target);
  const found =
    all.find((it) => it.many.kebab === kebab) ?? all.find((it) => it.one.kebab === kebab);
  if (!found) {
    const known = all.map((it) => it.many.kebab).join(", ") || "none yet";
    throw new Error(
      `The field ${name.camel} refers to "${target}", which is not another generated resource (${known}). Generate that first.`,
    );
  }
  const columns = db
    .prepare(`select name, lower(type) = 'text' and "notnull" as isText from pragma_table_info(?)`)
    .all(found.many.snake) as { name: string; isText: number }[];
  if (columns.some((it) => it.name === "org_id") !== isOrg)
    throw new Error(
      `The field ${name.camel} refers to ${found.many.kebab}, which belong to ${ownerName(!isOrg)}. Both resources must have the same --owner.`,
    );
  const own = columns.filter((it) => !/(^|_)id$|^created_(at|by)$/.test(it.name));
  return { ...found, shownBy: toName((own.find((it) => it.isText) ?? own[0])?.name ?? "id").camel };
}

/** `db` has the project's tables. */
export function readResource(
  [typedName = "", ...typedFields]: string[],
  flags: ResourceFlags,
  db: DatabaseSync,
): Resource {
  const many = readName(typedName, "a resource", "books or reading-lists");
  const one = flags.singular ? readName(flags.singular, "a row", "book") : singularOf(many);
  const isOrg = readIsOrg(flags.owner);
  const fields = readFields(typedFields).map((field) =>
    field.type === "ref" ? { ...field, parent: findParent(field, isOrg, db) } : field,
  );
  const refs = fields.filter((it): it is Ref => "parent" in it);
  const twin = refs.find((it) => it.parent.one.camel === one.camel);
  if (twin)
    throw new Error(
      `A row of ${twin.parent.many.kebab} is called ${one.words} too. Give another word with --singular.`,
    );
  const titles = ["line", "text", "date", "choice", "integer"].flatMap((type) =>
    fields.filter((it) => it.type === type),
  );
  return {
    many,
    one,
    table: isFree(many.camel) ? many.camel : `${many.camel}Table`,
    row: isFree(one.camel) && one.camel !== many.camel ? one.camel : `the${one.pascal}`,
    isOrg,
    owner: isOrg ? "orgId" : "userId",
    fields,
    refs,
    title: titles.find((it) => !it.isOptional) ?? titles[0],
  };
}
