import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readProjectName } from "../../../packages/cli/src/project/names.ts";
import { readTree } from "../../../packages/cli/src/project/tree.ts";
import {
  expectFormatted,
  expectLean,
  expectLocked,
  expectMigrated,
  expectNothingUnused,
  fails,
  schemaOf,
  succeeds,
  tool,
} from "./checks.ts";
import { createProject } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";

const project = createProject("acme-notes");
const lock = JSON.parse(readFileSync("package-lock.json", "utf8"));

/** Runs the packed template's command, with no dependency installed, as npx does. */
function create(...args) {
  const { bin } = JSON.parse(readFileSync(`${project.parent}/package/package.json`, "utf8"));
  return project.run(process.execPath, [`package/${bin["cruz-starter"]}`, ...args], {
    cwd: project.parent,
  });
}

test("a packed template makes a project with its own names, repository and dotfiles", async () => {
  // Packing rewrites package.json for a moment, so it happens in a copy.
  const copy = copyTemplate(project);
  copy.lendTools();
  const tarball = copy.pack();
  expect(readFileSync(path.join(copy.root, "package.json"))).toEqual(readFileSync("package.json"));
  await project.run("tar", ["-xzf", tarball], { cwd: project.parent });
  // So npx has nothing to install.
  expect(JSON.parse(project.read("../package/package.json"))).not.toHaveProperty("dependencies");
  expect(await create("acme-notes", "--features", "all")).toEqual(succeeds);
  project.lendDependencies();

  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    name: "acme-notes",
    private: true,
    template: { name: "cruz-starter", version: lock.version },
  });
  expect(project.read("wrangler.toml").match(/"acme-notes(-jobs)?"/g)).toHaveLength(4);
  expect(project.read("cruz.config.ts")).toContain('name: "Acme Notes"');
  expect(
    [".git", ".gitignore", ".npmrc", ".github", ".oxlintrc.json"].filter(
      (file) => !project.has(file),
    ),
  ).toEqual([]);
  expect([".dev.vars", "build"].filter(project.has)).toEqual([]);
  expect((await project.run("git", ["ls-files", "vendor"])).output).toMatch(/^vendor\/cruz-.*tgz/);
  expectLean(project);
});

test.each([
  [["acme-notes"], "not an empty folder"],
  [["other", "--features", "passkeys,billing"], "twoFactor"],
  [["other", "--features", " "], "is blank"],
  [["other", "--languages", "fr"], "no translation for fr, only es"],
  [["other", "--languages", "es-mexico"], "not a language tag"],
])("%j is refused, and creates nothing", async (args, message) => {
  expect(await create(...args)).toEqual(fails(message));
  expect(project.has("../other")).toBe(false);
});

test("the lock file suits `npm ci`, and has the template's version of each package", async () => {
  await expectLocked(project);
  const {
    "": own,
    "node_modules/cruz": _cruz,
    ...locked
  } = JSON.parse(project.read("package-lock.json")).packages;
  expect(own.name).toBe("acme-notes");
  const pinOf = (it) => `${it?.version} ${it?.integrity}`;
  const moved = Object.keys(locked).filter((it) => pinOf(locked[it]) !== pinOf(lock.packages[it]));
  expect(moved).toEqual([]);
  expect(locked).not.toHaveProperty(["node_modules/@clack/prompts"]);
});

test("its one migration makes all that the template's make, with the hand-written index", async () => {
  const schema = schemaOf(readTree(project.root));
  expect(schema).toEqual(schemaOf(readTree(".")));
  expect(schema.identities_domain).toContain("substr(");
  await expectMigrated(project);
});

test("without the template's own files, nothing is left unused", async () => {
  expect(await tool(project, "react-router", "typegen")).toEqual(succeeds);
  await expectNothingUnused(project);
});

test("rename works again later", async () => {
  expect(await project.cruz("rename", "Café Crème")).toEqual(succeeds);
  expect(project.read("wrangler.toml")).toContain('queue = "cafe-creme-jobs"');
  expect(project.read("cruz.config.ts")).toContain('name: "Café Crème"');
});

test.each(["a", "a".repeat(58)])("a project named %s passes the format check", async (name) => {
  expect(await project.cruz("rename", name)).toEqual(succeeds);
  await expectFormatted(project);
});

test.each(['my"app', "$(app)", "a".repeat(59), "cruz-starter", "-"])(
  "%s is refused as a name",
  (name) => {
    expect(() => readProjectName(name)).toThrow("cannot be the name");
  },
);
