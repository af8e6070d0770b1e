import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { createProject } from "./project.ts";
import { copyTemplate, FIRST_RELEASE } from "./template-repository.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };
const FILE = "server/profile/feature.ts";
let template;

const upgrade = (...args) => project.run(process.execPath, ["scripts/upgrade.js", ...args]);
const status = async () => (await project.run("git", ["status", "--short"])).output;
const edit = (file, change) => project.write(file, change(project.read(file)));
const withFirstLine = (line) => (text) => `// ${line}\n${text}`;
const withLastLine = (line) => (text) => `${text}// ${line}\n`;
const table = (name) =>
  `export const extra${name} = sqliteTable("${name}", { id: text("id").primaryKey() });\n`;

/** A release that adds a table to a feature, with its migration. */
function releaseTable(folder, name) {
  template.release({ [`server/${folder}/schema.ts`]: (text) => text + table(name) });
  template.run(
    process.execPath,
    "node_modules/drizzle-kit/bin.cjs",
    "generate",
    "--name",
    `${folder}_${name}`,
  );
  template.release({});
}

async function addOwnTable(name) {
  edit("server/profile/schema.ts", (text) => text + table(name));
  await project.cruz("db generate");
  await project.commit();
}

beforeAll(() => {
  template = copyTemplate(project);
  symlinkSync(path.resolve("node_modules"), path.join(template.root, "node_modules"), "junction");
  writeFileSync(path.join(template.root, ".git/info/exclude"), "node_modules");
});

beforeEach(async () => {
  template.run("git", "reset", "--hard", "now");
  rmSync(project.root, { recursive: true, force: true });
  await project.create(template.root);
});

test("with nothing new it changes nothing, and it refuses a dirty work tree", async () => {
  expect([await upgrade(), await status()]).toEqual([
    { isOk: true, output: expect.stringContaining("nothing new") },
    "",
  ]);
  project.write("draft.txt", "Unsaved");
  expect(await upgrade()).toEqual({ isOk: false, output: expect.stringContaining("uncommitted") });
});

test("two upgrades in a row keep the owner's edits, line endings, deletions and migrations", async () => {
  edit(FILE, (text) => withFirstLine("Mine")(text).replaceAll("\n", "\r\n"));
  edit("package.json", (text) => text.replace('"format":', '"mine": "true",\n    "format":'));
  rmSync(path.join(project.root, "bench"), { recursive: true });
  for (const [round, version] of Object.entries({ one: "9.0.0", two: "10.0.0" })) {
    await addOwnTable(`own_${round}`);
    releaseTable("orgs", `new_${round}`);
    template.release({
      [FILE]: withLastLine(round),
      [`bench/${round}.ts`]: () => "",
      "package.json": (text) =>
        text
          .replace('"format":', `"${round}": "true",\n    "format":`)
          .replace(/(?<="version": ")[^"]+/, version),
      "CHANGELOG.md": (text) =>
        text.replace(
          "\n## ",
          `\n## ${version}\n\n### Later\n\n- Do.\n\n### Security\n\n- Act.\n$&`,
        ),
    });
    const { output } = await upgrade();
    expect(output.match(/^## .*/gm)).toEqual([`## ${version}: Security`, `## ${version}: Later`]);
    expect((await project.cruz("db generate")).output).toContain("No schema changes");
    await project.commit();
  }
  expect(project.read(FILE)).toMatch(/^\/\/ Mine\r\n[^]*\/\/ one\r\n\/\/ two\r\n$/);
  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    name: "my-app",
    scripts: { mine: "true", two: "true" },
  });
  expect(project.has("bench")).toBe(false);
});

test("a conflict is foreseen, marked, can be taken back, and is finished with --continue", async () => {
  edit(FILE, withFirstLine("Mine"));
  await project.commit();
  template.release({ [FILE]: withFirstLine("Theirs"), "docs/new.md": () => "New" });
  expect([(await upgrade("--dry-run")).output, await status()]).toEqual([
    expect.stringContaining(`conflict in:\n  ${FILE}`),
    "",
  ]);

  const { isOk, output } = await upgrade();
  expect([isOk, project.read(FILE)]).toEqual([
    false,
    expect.stringMatching(/^<{7} .*\n\/\/ Mine\n={7}\n\/\/ Theirs\n>{7}/),
  ]);
  await project.run("sh", ["-c", /undo the upgrade: (.*)/.exec(output)[1]]);
  expect([await status(), (await upgrade("--continue")).output]).toEqual([
    "",
    "No upgrade is under way.\n",
  ]);

  await upgrade();
  expect((await upgrade("--continue")).isOk).toBe(false);
  edit(FILE, (text) => text.replace(/^[<=>]{7}.*\n/gm, ""));
  expect(await upgrade("--continue")).toEqual(succeeds);
});

test("a removed feature stays out, and only kept tables get their migrations", async () => {
  for (const args of [["passkeys", "--drop-tables"], ["twoFactor"]]) {
    await project.cruz("features remove", ...args);
    await project.commit();
  }
  releaseTable("passkeys", "skipped");
  releaseTable("two-factor", "kept");
  template.release({ "server/passkeys/new.ts": () => "", "server/app.ts": withLastLine("New") });
  expect(await upgrade()).toEqual(succeeds);
  expect(await status()).toMatch(/two-factor_kept\.sql/);
  expect(await status()).not.toMatch(/passkeys|server\/two-factor|package-lock/);
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
});

test("a project made from a tarball upgrades from the next, though the first is gone", async () => {
  rmSync(project.root, { recursive: true });
  // As npx leaves it, but without fetching its dependencies.
  const modules = path.join(project.parent, "npx/node_modules");
  mkdirSync(`${modules}/cruz-starter`, { recursive: true });
  const resolved = `file:${template.pack()}`;
  await project.run("tar", ["-xzf", resolved.slice(5), "--strip-components=1"], {
    cwd: `${modules}/cruz-starter`,
  });
  writeFileSync(
    `${modules}/.package-lock.json`,
    JSON.stringify({ packages: { "node_modules/cruz-starter": { resolved } } }),
  );
  await project.create(`${modules}/cruz-starter`);
  template.release({ [FILE]: withLastLine("Packed") });
  const source = template.pack();
  expect(JSON.parse(project.read("package.json")).template.source).toBe(source);
  expect(await upgrade("--to", source)).toEqual(succeeds);
  expect(await status()).toBe(` M .template-base.gz\n M ${FILE}\n`);
});

test("a renamed clone knows its source and commit", async () => {
  rmSync(project.root, { recursive: true });
  await project.run("git", ["clone", template.url, "my-app"], { cwd: project.parent });
  await project.run(process.execPath, ["scripts/rename.js", "my-app"]);
  await project.commit();
  template.release({ [FILE]: withLastLine("Cloned") });
  expect([await upgrade(), await status()]).toEqual([succeeds, ` M package.json\n M ${FILE}\n`]);
});

test("a table or column of one name stops it before anything changes", async () => {
  edit("server/orgs/schema.ts", (text) =>
    text.replace('avatarUrl: text("avatar_url"),', '$& mine: text("plan"),'),
  );
  await addOwnTable("teams");
  template.release({
    "server/orgs/schema.ts": (text) =>
      text.replace('avatarUrl: text("avatar_url"),', '$& plan: text("plan"),'),
  });
  releaseTable("orgs", "teams");
  const { isOk, output } = await upgrade();
  expect([isOk, await status()]).toEqual([false, ""]);
  for (const name of ["table named teams", "column named organizations.plan"])
    expect(output).toContain(name);
});

test.each(["exit 1", "touch ../started; sleep 2"])(
  "when npm runs `%s` and fails or is interrupted, nothing changes",
  async (script) => {
    const addPackage = (name) => (text) =>
      text.replace('"dependencies": {', `$& "${name}": "1.0.0",`);
    edit("package.json", addPackage("mine"));
    await project.commit();
    template.release({ "package.json": addPackage("theirs"), "server/new/file.ts": () => "" });
    const bin = path.join(project.parent, "bin");
    mkdirSync(bin, { recursive: true });
    writeFileSync(path.join(bin, "npm"), `#!/bin/sh\n${script}`);
    chmodSync(path.join(bin, "npm"), 0o755);

    const env = { ...project.env, PATH: `${bin}${path.delimiter}${project.env.PATH}` };
    const child = spawn(process.execPath, ["scripts/upgrade.js"], { cwd: project.root, env });
    const exit = once(child, "exit");
    if (script.includes("sleep")) {
      await expect
        .poll(() => existsSync(path.join(project.parent, "started")), { timeout: 60_000 })
        .toBe(true);
      expect(project.has("server/new")).toBe(true);
      child.kill("SIGINT");
    }
    expect([(await exit)[0] > 0, await status(), project.has("server/new")]).toEqual([
      true,
      "",
      false,
    ]);
  },
);

test("where the base is not certain, it asks for --from", async () => {
  rmSync(project.root, { recursive: true });
  await template.at(FIRST_RELEASE, async () => {
    template.run(process.execPath, "scripts/template/stash.js");
    await project.create(template.root);
  });
  edit(FILE, withFirstLine("Edited before the first commit"));
  await project.run("git", ["commit", "--all", "--amend", "--no-edit"]);
  const run = (...args) =>
    project.run(process.execPath, [
      `${template.root}/scripts/template/create.js`,
      "--upgrade",
      "--to",
      template.url,
      ...args,
    ]);
  expect(await run()).toEqual({
    isOk: false,
    output: expect.stringContaining(`The closest is ${FIRST_RELEASE}`),
  });
  expect(await run("--from", FIRST_RELEASE)).toEqual(succeeds);
  expect(project.read(FILE)).toContain("Edited before");
});

test("a file that git ignores is never written over", async () => {
  edit(".gitignore", (text) => `${text}data/\n`);
  await project.commit();
  project.write("data/x.txt", "Precious");
  template.release({ "data/x.txt": () => "Ours" });
  expect((await upgrade()).output).toContain("adds data/x.txt");
  expect(project.read("data/x.txt")).toBe("Precious");
});

test("edits and deletions follow the files that the template moves", async () => {
  const [clashing, deleted] = ["server/profile/router.ts", "server/profile/create-profile.ts"];
  const moved = (file) => file.replace("profile/", "people/my-");
  for (const file of [FILE, clashing]) edit(file, withFirstLine("Mine"));
  rmSync(path.join(project.root, deleted));
  await project.commit();
  mkdirSync(path.join(template.root, "server/people"));
  for (const file of [FILE, clashing, deleted]) template.run("git", "mv", file, moved(file));
  template.release({
    [moved(FILE)]: withLastLine("Theirs"),
    [moved(clashing)]: withFirstLine("Theirs"),
    "server/people/new.ts": () => "New",
  });
  const { output } = await upgrade();
  expect(output).toContain(`same lines in:\n  ${moved(clashing)}`);
  expect(project.read(moved(FILE))).toMatch(/^\/\/ Mine\n[^]*\/\/ Theirs\n$/);
  expect([FILE, clashing, moved(deleted), "server/people/new.ts"].filter(project.has)).toEqual([
    "server/people/new.ts",
  ]);
  edit(moved(clashing), (text) => text.replace(/^[<=>]{7}.*\n/gm, ""));
  expect((await upgrade("--continue")).output).toContain(`moved ${FILE} to ${moved(FILE)}`);
});

test("npm does not run in another package manager's project", async () => {
  const addPackage = (name) => (text) =>
    text.replace('"dependencies": {', `$& "${name}": "1.0.0",`);
  edit("package.json", addPackage("mine"));
  project.write("bun.lock", "");
  await project.commit();
  template.release({ "package.json": addPackage("theirs") });
  // Offline, npm would fail on these packages.
  expect(await upgrade()).toEqual(succeeds);
  await project.commit();
  expect(await project.cruz("features remove", "oldPasswords")).toEqual(succeeds);
});
