import { cpSync, existsSync, globSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
import { listMigrations } from "../../../packages/cli/src/project/migrations.ts";
import { BUNDLE, readTree, textOf } from "../../../packages/cli/src/project/tree.ts";
import {
  expectFormatted,
  expectLean,
  expectLocked,
  expectMigrated,
  expectNothingUnused,
  expectTypes,
  fails,
  stateOf,
  statusOf,
  succeeds,
} from "./checks.ts";
import { createProject } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";

const [clone, created] = [createProject(), createProject()];
const template = copyTemplate(clone);
const commit = template.run("git", "rev-parse", "HEAD");
const git = (...args) => clone.run("git", args);
const edit = (file, change) => clone.write(file, change(clone.read(file)));
const own = () => JSON.parse(clone.read("package.json"));
const migrations = () => listMigrations(readTree(clone.root));
// With the clone's own commands, which delete themselves.
const rename = () => clone.run(process.execPath, ["packages/cli/src/main.ts", "rename", "my-app"]);

async function cloneAgain() {
  rmSync(clone.root, { recursive: true, force: true });
  await clone.run("git", ["clone", template.root, clone.root], { cwd: clone.parent });
  clone.lendDependencies();
  // Or each clone would build the commands again.
  if (existsSync(BUNDLE)) cpSync(BUNDLE, `${clone.root}/${BUNDLE}`, { recursive: true });
}

/** The template inside the project's package, which `feature:add` and `upgrade` take for the base. */
async function readBase() {
  const folder = mkdtempSync(`${clone.parent}/base-`);
  await clone.run("tar", ["-xzf", own().devDependencies.cruz.slice(5), "-C", folder]);
  return createRequire(import.meta.url)(`${folder}/package/dist/template.js`).readArchive();
}

function inLocalDatabase(work) {
  const files = globSync(`${clone.root}/.wrangler/state/v3/d1/*/*.sqlite`);
  const [file, ...others] = files.filter((it) => !it.endsWith("metadata.sqlite"));
  expect(others).toEqual([]);
  const database = new DatabaseSync(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

test("a renamed clone has the files of a created project, and its local users", async () => {
  await cloneAgain();
  expect(await clone.cruz("db migrate")).toEqual(succeeds);
  inLocalDatabase((it) =>
    it.exec(
      "insert into identities (id, email, security_stamp, created_at) values ('ann', 'ann@example.com', '', 1)",
    ),
  );
  const { isOk, output } = await rename();
  expect({ isOk, output }).toEqual(succeeds);
  expect(output).toMatch(
    /Removed:[^]*vendor\/[^]*benchmark[^]*LICENSE[^]*feature:add -- sso[^]*language:add -- es[^]*\d+ migrations/,
  );
  expectLean(clone);
  template.lendTools();
  expect(await created.create(template.root)).toEqual(succeeds);
  expect(stateOf(clone)).toEqual(stateOf(created));
  expect(own().template).toMatchObject({ source: template.root, commit });

  expect(await clone.cruz("db migrate")).toEqual(succeeds);
  expect(inLocalDatabase((it) => it.prepare("select id from identities").all())).toEqual([
    { id: "ann" },
  ]);
});

test("the second time, it only renames", async () => {
  await clone.commit();
  expect(await clone.cruz("rename", "Other")).toEqual({
    isOk: true,
    output: expect.not.stringContaining("Removed"),
  });
  expect((await statusOf(clone)).match(/\S+$/gm)).toEqual([
    "README.md",
    "cruz.config.ts",
    "package-lock.json",
    "package.json",
    "wrangler.toml",
  ]);
});

test("it deletes nothing that git could not bring back", async () => {
  await cloneAgain();
  edit("server/mcp/feature.ts", (text) => `// Mine.\n${text}`);
  edit(".gitignore", (text) => `${text}*.csv\n`);
  clone.write("bench/results.csv", "Precious");
  const before = await statusOf(clone);
  expect(await rename()).toEqual(fails("to:\n  bench/results.csv\n  server/mcp/feature.ts\n"));
  expect(await statusOf(clone)).toBe(before);
});

test("it keeps the owner's edits and migrations, pushed or not, and none goes into the base", async () => {
  await cloneAgain();
  edit("server/features.ts", (text) => `// Mine, pushed.\n${text}`);
  edit("bench/main.ts", (text) => `// Mine.\n${text}`);
  edit(
    "server/profile/schema.ts",
    (text) =>
      `${text}\nexport const notes = sqliteTable("notes", { id: text("id").primaryKey() });\n`,
  );
  expect(await clone.cruz("db generate", "--name", "notes")).toEqual(succeeds);
  await clone.commit();
  await git("init", "--bare", "../mine.git");
  await git("remote", "set-url", "origin", "../mine.git");
  expect(await git("push", "origin", "main")).toEqual(succeeds);
  edit("server/router.ts", (text) => `// Mine, not committed.\n${text}`);
  edit("messages/auth/es.ts", (text) => `// Mine.\n${text}`);
  clone.write("LICENSE", "All rights reserved.\n");
  const fields = { version: "2.0.0", description: "Notes", license: "UNLICENSED" };
  const scripts = { ...own().scripts, prepare: "echo mine" };
  clone.write("package.json", JSON.stringify({ ...own(), ...fields, scripts }));
  const before = migrations();

  const { isOk, output } = await rename();
  expect({ isOk, output }).toEqual(succeeds);
  expect(output).toMatch(/bench\/main\.ts, which you had edited[^]*since some are your own/);
  expect(migrations()).toEqual(before);
  const edited = ["server/features.ts", "server/router.ts", "messages/auth/es.ts"];
  expect(edited.filter((it) => !clone.read(it).startsWith("// Mine"))).toEqual([]);
  expect(own()).toMatchObject({
    ...fields,
    scripts: { prepare: "echo mine" },
    template: { source: template.root, commit },
  });
  expect(clone.read("LICENSE")).toBe("All rights reserved.\n");
  expect(clone.read("NOTICE.md")).toContain("Cruz Starter");
  const { tree, isExact } = await readBase();
  expect([isExact, edited.filter((it) => textOf(tree, it).includes("// Mine"))]).toEqual([
    true,
    [],
  ]);
});

test("that clone is sound, and a feature comes back onto the tables that it kept", async () => {
  await expectFormatted(clone);
  await expectTypes(clone);
  await expectNothingUnused(clone);
  await expectLocked(clone);
  await clone.commit();
  const before = migrations();
  expect(await clone.cruz("features add", "sso")).toEqual(succeeds);
  expect(clone.read("server/features.ts")).toMatch(/^\/\/ Mine, pushed[^]*ssoFeature/);
  expect(migrations()).toEqual(before);
  await expectMigrated(clone);
});

test("a deployed copy without git keeps its migrations, and packs no ignored file", async () => {
  await cloneAgain();
  rmSync(`${clone.root}/.git`, { recursive: true });
  clone.write(".prod.vars", "SECRET=1\n");
  edit(".gitignore", (text) => `${text}*.csv\n`);
  clone.write("users.csv", "ann@example.com");
  const before = migrations();
  expect(await rename()).toEqual({
    isOk: true,
    output: expect.stringContaining("since it may be deployed"),
  });
  expect(migrations()).toEqual(before);
  const { tree, isExact } = await readBase();
  expect([
    isExact,
    ...["server/app.ts", "users.csv", ".prod.vars"].map((it) => tree.has(it)),
  ]).toEqual([false, true, false, false]);
  expect(["users.csv", ".prod.vars"].every(clone.has)).toBe(true);
});

test("a first commit may hold the owner's edits, so it is no base for an upgrade", async () => {
  await cloneAgain();
  rmSync(`${clone.root}/.git`, { recursive: true });
  edit("server/app.ts", (text) => `// Mine.\n${text}`);
  clone.write("server/mine/tables.ts", 'export * from "../scim/schema.ts";\n');
  await git("init");
  clone.write(".git/info/exclude", "node_modules\n");
  await clone.commit();
  expect(await rename()).toEqual(succeeds);
  expectLean(clone);
  expect([(await readBase()).isExact, own().template.commit]).toEqual([false, undefined]);
});

test("an opt-in feature that is off stays if the owner's code imports it", () => {
  expect(["scim", "sso", "mcp"].map((it) => clone.has(`server/${it}`))).toEqual([
    true,
    true,
    false,
  ]);
});
