// What the tests of making projects ask of one.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { expect } from "vitest";
import { listMigrations } from "../../../packages/cli/src/project/migrations.ts";
import { readTree, textOf } from "../../../packages/cli/src/project/tree.ts";

export const succeeds = { isOk: true, output: expect.anything() };
export const fails = (text) => ({ isOk: false, output: expect.stringContaining(text) });

/** Runs a dependency's command. An npm script would first install into the lent node_modules. */
export const tool = (project, name, ...args) => project.run(`node_modules/.bin/${name}`, args);

export const statusOf = async (project) => (await project.run("git", ["status", "--short"])).output;

/** Takes the project back to a commit. */
export async function reset(project, ref) {
  await project.run("git", ["reset", "--hard", ref]);
  await project.run("git", ["clean", "-fd"]);
}

/** The text of each file, apart from the migrations. */
export function filesOf(tree) {
  const files = [...tree].filter(([file]) => !/^(drizzle|\.react-router)\//.test(file));
  return Object.fromEntries(files.map(([file, { bytes }]) => [file, String(bytes)]));
}

/** What the migrations make, without regard to white space. */
export function schemaOf(tree) {
  const database = new DatabaseSync(":memory:");
  for (const file of listMigrations(tree)) database.exec(textOf(tree, file));
  const rows = database.prepare("select name, sql from sqlite_master").all();
  return Object.fromEntries(rows.map(({ name, sql }) => [name, sql?.replace(/\s/g, "")]));
}

export const stateOf = ({ root }) => [filesOf, schemaOf].map((of) => of(readTree(root)));

export async function expectTypes(project) {
  expect(await tool(project, "react-router", "typegen")).toEqual(succeeds);
  expect(await tool(project, "tsc")).toEqual(succeeds);
}

/** With no hint either. It needs the routes' types. */
export async function expectNothingUnused(project) {
  expect(await tool(project, "knip")).toEqual({ isOk: true, output: "" });
}

export async function expectFormatted(project) {
  expect(await tool(project, "oxfmt", "--check")).toEqual(succeeds);
}

export async function expectMigrated(project) {
  expect(await project.cruz("db generate")).toEqual({
    isOk: true,
    output: expect.stringContaining("No schema changes"),
  });
}

/** `npm ci` accepts the lock file, which names no registry. */
export async function expectLocked(project) {
  // In a folder of its own, since even a dry run looks into node_modules.
  const cwd = `${project.parent}/locked`;
  rmSync(cwd, { recursive: true, force: true });
  for (const file of ["package.json", "package-lock.json", ".npmrc", "vendor"])
    cpSync(`${project.root}/${file}`, `${cwd}/${file}`, { recursive: true });
  const flags = ["--dry-run", "--ignore-scripts", "--no-audit"];
  expect(await project.run("npm", ["ci", ...flags], { cwd })).toEqual(succeeds);
  const { packages } = JSON.parse(project.read("package-lock.json"));
  const { cruz } = JSON.parse(project.read("package.json")).devDependencies;
  expect(Object.values(packages).flatMap((it) => it.resolved ?? [])).toEqual([cruz]);
  expect(Object.keys(packages).filter((it) => it.startsWith("packages/"))).toEqual([]);
}

export function expectLean(project) {
  const tree = readTree(project.root);
  const leftovers = ["packages", "bench", "scripts/template", "scripts/lib", "LICENSE"];
  expect(leftovers.filter(project.has)).toEqual([]);
  expect([...tree.keys()].filter((it) => it.endsWith("/es.ts"))).toEqual([]);
  expect(listMigrations(tree)).toEqual(["drizzle/0000_start.sql"]);
  expect(project.read("NOTICE.md")).toContain(readFileSync("LICENSE", "utf8"));
}
