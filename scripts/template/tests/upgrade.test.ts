// The command, in a project of this version. upgrade-plan.test.ts has what needs no process.
import { rmSync } from "node:fs";
import path from "node:path";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { createProject, CRUZ } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";
import {
  addTableIn,
  succeeds,
  toolsFor,
  withFirstLine,
  withLastLine,
  withPackage,
  withVersion,
} from "./upgrades.ts";

const project = createProject();
const clone = createProject();
const { git, status, edit, resetTo, runWithNpm } = toolsFor(project);
const FILE = "server/profile/feature.ts";
let template;

const upgrade = (...args) => project.cruz("upgrade", ...args);

beforeAll(async () => {
  template = copyTemplate(project);
  template.lendTools();
  const features = "organizations,passkeys,twoFactor,oldPasswords";
  expect(await project.create(template.root, "--features", features)).toEqual(succeeds);
  await git("tag", "created");
});

beforeEach(async () => {
  template.run("git", "reset", "--hard", "now");
  await resetTo("created");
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
  rmSync(path.join(project.root, "e2e"), { recursive: true });
  for (const [round, version] of Object.entries({ one: "9.0.0", two: "10.0.0" })) {
    addTableIn(project.root, "profile", `own_${round}`);
    await project.commit();
    addTableIn(template.root, "orgs", `new_${round}`);
    template.release({
      [FILE]: withLastLine(round),
      [`e2e/${round}.ts`]: () => "",
      "package.json": (text) =>
        withVersion(version)(text).replace('"format":', `"${round}": "true",\n    "format":`),
      "CHANGELOG.md": (text) =>
        text.replace(
          "\n## ",
          `\n## ${version}\n\n### Later\n\n- Do.\n\n### Security\n\n- Act.\n$&`,
        ),
    });
    const { output } = await upgrade();
    expect(output.match(/^## .*/gm), output).toEqual([
      `## ${version}: Security`,
      `## ${version}: Later`,
    ]);
    expect((await project.cruz("db generate")).output).toContain("No schema changes");
    await project.commit();
  }
  expect(project.read(FILE)).toMatch(/^\/\/ Mine\r\n[^]*\/\/ one\r\n\/\/ two\r\n$/);
  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    name: "my-app",
    scripts: { mine: "true", two: "true" },
  });
  expect(project.has("e2e")).toBe(false);
});

test("a conflict is foreseen, marked, can be taken back, and is finished with --continue", async () => {
  const RUN = "scripts/run.js";
  const withScript = (name) => (text) => text.replace('"oxfmt",', `"oxfmt ${name}",`);
  for (const file of [FILE, RUN]) edit(file, withFirstLine("Mine"));
  edit("package.json", withScript("mine"));
  await project.commit();
  template.release({
    [FILE]: withFirstLine("Theirs"),
    [RUN]: withFirstLine("Theirs"),
    "package.json": withScript("theirs"),
    "docs/new.md": () => "New",
  });
  expect([(await upgrade("--dry-run")).output, await status()]).toEqual([
    expect.stringContaining(`conflict in:\n  ${RUN}\n  ${FILE}\n`),
    "",
  ]);

  const { isOk, output } = await upgrade();
  expect([isOk, project.read(FILE), output]).toEqual([
    false,
    expect.stringMatching(/^<{7} .*\n\/\/ Mine\n={7}\n\/\/ Theirs\n>{7}/),
    expect.stringContaining(`No npm script can start while ${RUN} has markers`),
  ]);
  // npm must be able to read it to go on.
  expect(JSON.parse(project.read("package.json")).scripts.format).toBe("oxfmt mine");
  await project.run("sh", ["-c", /undo the upgrade: (.*)/.exec(output)[1]]);
  expect([await status(), (await upgrade("--continue")).output.trim()]).toEqual([
    "",
    "No upgrade is under way.",
  ]);

  await upgrade();
  expect((await upgrade("--continue")).isOk).toBe(false);
  for (const file of [FILE, RUN]) edit(file, (text) => text.replace(/^[<=>]{7}.*\n/gm, ""));
  expect(await upgrade("--continue")).toEqual({
    isOk: true,
    output: expect.stringContaining("package.json keeps your scripts.format"),
  });
});

test("a removed feature stays out, and only kept tables get their migrations", async () => {
  for (const args of [["passkeys", "--drop-tables"], ["twoFactor"]]) {
    expect(await project.cruz("features remove", ...args)).toEqual(succeeds);
    await project.commit();
  }
  addTableIn(template.root, "passkeys", "skipped");
  addTableIn(template.root, "two-factor", "kept");
  template.release({ "server/passkeys/new.ts": () => "", "server/app.ts": withLastLine("New") });
  expect(await upgrade()).toEqual(succeeds);
  expect(await status()).toMatch(/two-factor_kept\.sql/);
  expect(await status()).not.toMatch(/passkeys|server\/two-factor/);
  // Only the name and hash of the package `cruz` change in it.
  const lock = await git("diff", "--unified=0", "package-lock.json");
  expect(lock.match(/^[-+] .*/gm).filter((it) => !/vendor\/cruz-|"integrity"/.test(it))).toEqual(
    [],
  );
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
});

test.each(["exit 1", "sleep 60"])(
  "when npm runs `%s` and fails or is interrupted, nothing changes",
  async (script) => {
    edit("package.json", withPackage("mine"));
    await project.commit();
    // An executable file, which must come back as one.
    template.run("git", "rm", ".ci/run");
    template.release({ "package.json": withPackage("theirs"), "server/new/file.ts": () => "" });
    const code = await runWithNpm(script, [CRUZ, "upgrade"], () =>
      expect(project.has("server/new")).toBe(true),
    );
    expect([code > 0, await status(), project.has("server/new")]).toEqual([true, "", false]);
  },
);

test("a file that git ignores is never written over", async () => {
  edit(".gitignore", (text) => `${text}data/\n`);
  await project.commit();
  project.write("data/x.txt", "Precious");
  template.release({ "data/x.txt": () => "Ours" });
  expect((await upgrade()).output).toContain("adds data/x.txt");
  expect(project.read("data/x.txt")).toBe("Precious");
});

test("npm's failure does not stop another package manager's project, and an ignored tarball is named", async () => {
  edit("package.json", withPackage("mine"));
  edit(".gitignore", (text) => `${text}vendor/\n`);
  project.write("bun.lock", "");
  await project.commit();
  template.release({ "package.json": withPackage("theirs") });
  // Offline, npm fails on these packages.
  const result = await upgrade();
  expect(result).toEqual({
    isOk: true,
    output: expect.stringContaining("git add --force vendor/cruz-"),
  });
  await project.commit();
  expect(await project.cruz("features remove", "oldPasswords")).toEqual(succeeds);
});

test("a plain clone upgrades and stays one, and a renamed clone knows its source and commit", async () => {
  const tools = toolsFor(clone);
  await clone.run("git", ["clone", template.root, "my-app"], { cwd: clone.parent });
  clone.lendDependencies();
  tools.edit(FILE, withFirstLine("Mine"));
  await clone.commit();
  template.release({ [FILE]: withLastLine("Cloned") });
  // Its `origin` may be the owner's own repository.
  expect((await clone.cruz("upgrade")).output).toContain("Name a git URL or a tarball with --to");
  expect([await clone.cruz("upgrade", "--to", template.root), await tools.status()]).toEqual([
    succeeds,
    ` M package.json\n M ${FILE}\n`,
  ]);
  expect(clone.read(FILE)).toMatch(/^\/\/ Mine\n[^]*\/\/ Cloned\n$/);

  await tools.resetTo("HEAD");
  expect(await clone.cruz("rename", "my-app")).toEqual(succeeds);
  await clone.commit();
  expect(await clone.cruz("upgrade")).toEqual(succeeds);
  expect((await tools.status()).replace(/^.. vendor\/.*\n/gm, "")).toBe(
    ` M package-lock.json\n M package.json\n M ${FILE}\n`,
  );
});
