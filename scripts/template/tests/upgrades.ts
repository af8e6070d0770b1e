// What the tests of `npm run upgrade` share.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { appendMigration, lastSnapshot } from "../../../packages/cli/src/project/migrations.ts";
import { render } from "../../../packages/cli/src/project/render.ts";
import {
  diffTrees,
  edit,
  readTree,
  textOf,
  toFile,
  writeTree,
} from "../../../packages/cli/src/project/tree.ts";
import { planUpgrade } from "../../../packages/cli/src/upgrade/plan.ts";

export const succeeds = { isOk: true, output: expect.anything() };
export const withFirstLine = (line) => (text) => `// ${line}\n${text}`;
export const withLastLine = (line) => (text) => `${text}// ${line}\n`;
export const withVersion = (version) => (text) => text.replace(/(?<="version": ")[^"]+/, version);
export const withPackage = (name) => (text) =>
  text.replace('"dependencies": {', `$& "${name}": "1.0.0",`);

/** A copy of `tree` in which each file is changed by its function, or deleted by null. */
export function changed(tree, changes) {
  const copy = new Map(tree);
  for (const [file, change] of Object.entries(changes))
    if (change) copy.set(file, toFile(change(textOf(tree, file))));
    else copy.delete(file);
  return copy;
}

/** Adds a table and its migration as drizzle-kit would, which takes seconds to start. */
export function addTable(tree, folder, name) {
  const code = `export const extra_${name} = sqliteTable("${name}", { id: text("id").primaryKey() });\n`;
  edit(tree, `server/${folder}/schema.ts`, (text) => text + code);
  const id = { name: "id", type: "text", primaryKey: true, notNull: true, autoincrement: false };
  const parts = [
    "indexes",
    "foreignKeys",
    "compositePrimaryKeys",
    "uniqueConstraints",
    "checkConstraints",
  ];
  const table = { name, columns: { id }, ...Object.fromEntries(parts.map((it) => [it, {}])) };
  const last = lastSnapshot(tree);
  const snapshot = {
    ...last,
    id: randomUUID(),
    prevId: last.id,
    tables: { ...last.tables, [name]: table },
  };
  const sql = `CREATE TABLE \`${name}\` (\`id\` text PRIMARY KEY NOT NULL);\n`;
  appendMigration(tree, `${folder}_${name}`, sql, snapshot);
}

export function addTableIn(root, folder, name) {
  const before = readTree(root);
  const after = new Map(before);
  addTable(after, folder, name);
  writeTree(root, diffTrees(before, after));
}

/** Plans an upgrade in this process. */
export function planOnTrees({ parent }, mine, base, next) {
  const templates = {
    render: ({ tree }, choices) => render(tree, choices),
    newFolder: () => mkdtempSync(path.join(parent, "scratch-")),
  };
  return planUpgrade(templates, mine, { base: { tree: base }, next: { tree: next } });
}

export function toolsFor(project) {
  const git = async (...args) => (await project.run("git", args)).output;
  return {
    git,
    status: () => git("status", "--short", "--untracked-files=all"),
    edit: (file, change) => project.write(file, change(project.read(file))),
    resetTo: async (tag) => {
      await git("reset", "--hard", tag);
      await git("clean", "-fdx", "--exclude=node_modules");
    },
    /** Runs Node with a stand-in for npm. If that sleeps, this calls `meanwhile` and presses Ctrl-C. */
    runWithNpm: async (script, args, meanwhile) => {
      const [bin, started] = ["bin", "started"].map((it) => path.join(project.parent, it));
      rmSync(started, { force: true });
      mkdirSync(bin, { recursive: true });
      writeFileSync(`${bin}/npm`, `#!/bin/sh\ntouch "${started}"\n${script}`, { mode: 0o755 });
      const env = { ...project.env, PATH: `${bin}${path.delimiter}${project.env.PATH}` };
      const child = spawn(process.execPath, args, {
        cwd: project.root,
        env,
        detached: true,
        stdio: "ignore",
      });
      const exit = once(child, "exit");
      await expect.poll(() => existsSync(started), { timeout: 100_000 }).toBe(true);
      if (script.includes("sleep")) {
        meanwhile();
        // A terminal signals the whole group.
        process.kill(-Number(child.pid), "SIGINT");
      }
      return (await exit)[0];
    },
  };
}
