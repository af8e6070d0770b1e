// Names the owner's procedures, loaders and actions that see every tenant's rows without saying so.
import type * as t from "@babel/types";
import { nameOf, readProgram } from "./follow-code.ts";
import { followQueries, type Owners } from "./follow-queries.ts";
import { findMethodCalls, type Found, functionsAround, listSources } from "./sources.ts";
import type { Place } from "./values.ts";

interface Project {
  owners: Owners;
  /** The path of every procedure. */
  paths: string[];
  isOwners: (file: string) => boolean;
}

const at = ({ file, line }: Place) => `${file}:${line}`;
const plain = (name: string) => name.replace(/Router$|\W/g, "").toLowerCase();

/** Its path, where the router shows which that is, and otherwise its name in the source. */
function nameProcedure({ file, ancestors }: Found, paths: string[]): string {
  const names = ancestors
    .map((it) => nameOf("key" in it ? it.key : "id" in it ? it.id : undefined))
    .filter(Boolean);
  const named = paths.filter((it) => it.split(".").at(-1) === names.at(-1));
  const under = (router = "") =>
    named.filter((it) => plain(it.split(".").at(-2) ?? "") === plain(router));
  const [found] =
    [under(names.at(-2)), under(file.split("/")[1])].find((it) => it.length === 1) ?? [];
  return found ?? (names.join(".") || "A procedure");
}

/** Each `loader`, `action` and `middleware` that a route exports. */
function findHandlers(file: string): [name: string, node: t.Node][] {
  return readProgram(file)
    .body.filter((it) => it.type === "ExportNamedDeclaration")
    .flatMap(({ declaration, specifiers }): [string, t.Node | null | undefined][] => {
      if (declaration?.type === "FunctionDeclaration")
        return [[nameOf(declaration.id), declaration]];
      if (declaration?.type === "VariableDeclaration")
        return declaration.declarations.map((it) => [nameOf(it.id), it.init]);
      return specifiers.map((it) => [nameOf(it.exported), "local" in it ? it.local : undefined]);
    })
    .filter((it): it is [string, t.Node] => /^(loader|action|middleware)$/.test(it[0]) && !!it[1]);
}

export function findUnscopedQueries({ owners, paths, isOwners }: Project): string[] {
  const problems = new Set<string>();
  let [caller, scoped] = ["", ""];
  const follower = followQueries(owners, {
    // The template's tables have owners too.
    follows: (file) => isOwners(file) || file.endsWith("/schema.ts"),
    onQuery(table, handle, place) {
      if (handle === "deliberate") return;
      const where = handle.file === place.file ? "" : ` (in ${place.file})`;
      problems.add(
        `${at(handle)}: ${caller} uses container.db on ${table}${where}, and so reaches every owner's rows. Use ${scoped}, or container.unscopedDb if you mean it.`,
      );
    },
    onRequire: ({ helper, table, ...place }) =>
      problems.add(
        `${at(place)}: ${caller} has a ${helper} on ${table} that sees every owner's rows. Add the owner column to its condition, or use exists(container.unscopedDb.select()…) if you mean it.`,
      ),
  });

  scoped = "ctx.db";
  const DEFINES = /\.(query|mutation|subscription|use)\(/;
  for (const file of listSources(DEFINES).filter((it) => it.startsWith("server/") && isOwners(it)))
    for (const found of findMethodCalls(file, /^(query|mutation|subscription|use)$/)) {
      const [resolver] = found.node.arguments;
      caller = nameProcedure(found, paths);
      if (resolver) follower.start(file, resolver, functionsAround(found));
    }

  scoped = "container.dbFor({ userId }) or ({ orgId })";
  for (const file of listSources(/\b(loader|action|middleware)\b/).filter(
    (it) => it.startsWith("app/") && isOwners(it),
  ))
    for (const [name, node] of findHandlers(file)) {
      caller = `the ${name} of ${file}`;
      follower.start(file, node, []);
    }
  return [...problems];
}
