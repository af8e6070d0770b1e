// Finds what in the project already has a new resource's name.
import { existsSync, globSync, readFileSync } from "node:fs";
import type { DatabaseSync } from "node:sqlite";
import type { Node } from "@babel/types";
import { keyOf, parseSource, walk } from "../project/source.ts";
import { JS_WORDS, listOf, SQL_WORDS } from "./names.ts";
import type { Resource } from "./resource.ts";

/** tRPC's own, the Worker's paths, and those of the features that a project may add later. */
const RESERVED = listOf(`call apply useUtils useContext useQueries createClient api assets auth dev
  health keptTables listeners admin apiKeys emailCodes magicLinks mcp oauth oldPasswords org orgs
  organizations invitations memberships passkeys scim sso turnstile twoFactor`);

const parse = (file: string) => parseSource(readFileSync(file, "utf8"), file);

/** The first part of each path that is at the top, or with `isOrg` under an organisation. */
function* listPaths(node: Node, isOrg: boolean, place = ""): Generator<string> {
  const isRoute =
    node.type === "CallExpression" &&
    node.callee.type === "Identifier" &&
    ["route", "prefix"].includes(node.callee.name);
  const [first] = isRoute ? node.arguments : [];
  const path = first?.type === "StringLiteral" ? first.value.replace(/^\//, "") : undefined;
  if (path && place === (isOrg ? "orgs/:slug" : "")) yield path.split("/")[0] ?? "";
  const key = keyOf(node);
  const inner = path ?? (key === "organization" ? "orgs/:slug" : key === "settings" ? key : place);
  for (const child of Object.values(node).flat() as (Node | null)[])
    if (typeof child?.type === "string") yield* listPaths(child, isOrg, inner);
}

function findClash({ many, isOrg }: Resource, db: DatabaseSync): string | undefined {
  const isTaken = (name: string) =>
    db.prepare("select 1 from sqlite_master where lower(name) = ?").get(name);
  const folder = [`server/${many.kebab}`, `app/routes/${many.kebab}`].find(existsSync);
  if (folder) return `${folder} exists already`;
  if (isTaken(many.snake)) return `the database has a table or an index ${many.snake} already`;
  // The app itself rejects a clash with a feature's router, but a feature would replace one of these.
  if ([...walk(parse("server/router.ts"))].some(([node]) => keyOf(node) === many.camel))
    return `server/router.ts has a router ${many.camel} already`;
  for (const file of ["app/routes.ts", ...globSync("app/routes/*/routes.ts")])
    if ([...listPaths(parse(file), isOrg)].includes(many.kebab))
      return `${file} has a route ${many.kebab} already`;
  if (!isOrg && existsSync(`public/${many.kebab}`)) return `public/${many.kebab} has its path`;
  if (JS_WORDS.includes(many.camel) || many.camel in {}) return "it is reserved in JavaScript";
  if (SQL_WORDS.includes(many.snake) || /^(sqlite|d1|pragma)_|^main$/.test(many.snake))
    return "it is reserved in SQL";
  return RESERVED.includes(many.camel) ? "it is reserved for the starter's own code" : undefined;
}

export function requireNoClash(resource: Resource, db: DatabaseSync): void {
  const clash = findClash(resource, db);
  if (clash)
    throw new Error(
      `A resource cannot be called ${resource.many.kebab}: ${clash}. Choose another name.`,
    );
}
