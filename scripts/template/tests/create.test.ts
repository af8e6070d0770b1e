import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readProjectName } from "../../../packages/cli/src/project/names.ts";
import { createProject } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";

const project = createProject("acme-notes");
const lock = JSON.parse(readFileSync("package-lock.json", "utf8"));

test("a packed template makes a project with its own names, repository and dotfiles", async () => {
  // Packing rewrites package.json for a moment, so it happens in a copy.
  const copy = copyTemplate(project);
  copy.pack();
  expect(readFileSync(path.join(copy.root, "package.json"))).toEqual(readFileSync("package.json"));
  await project.run("tar", ["-xzf", `cruz-starter-${lock.version}.tgz`], { cwd: project.parent });
  const template = path.join(project.parent, "package");
  // So npx has nothing to install.
  expect(JSON.parse(project.read("../package/package.json"))).not.toHaveProperty("dependencies");
  expect(await project.create(template, "--features", "all")).toMatchObject({ isOk: true });

  expect(JSON.parse(project.read("package.json"))).toMatchObject({
    name: "acme-notes",
    private: true,
    template: { name: "cruz-starter", version: lock.version },
  });
  expect(JSON.parse(project.read("package-lock.json")).packages).toEqual({
    ...lock.packages,
    "": expect.objectContaining({ name: "acme-notes" }),
  });
  expect(project.read("wrangler.toml").match(/"acme-notes(-jobs)?"/g)).toHaveLength(4);
  expect(project.read("cruz.config.ts")).toContain('name: "Acme Notes"');
  expect(
    [".git", ".gitignore", ".npmrc", ".github", ".oxlintrc.json"].filter(
      (file) => !project.has(file),
    ),
  ).toEqual([]);
  expect([".dev.vars", "build", "scripts/template"].filter(project.has)).toEqual([]);
  expect(await project.create(template)).toEqual({
    isOk: false,
    output: expect.stringContaining("not an empty folder"),
  });
});

test("without the template's own files, nothing is left unused", async () => {
  expect(await project.run("npm", ["run", "lint"])).toEqual({
    isOk: true,
    output: expect.not.stringContaining("hints"),
  });
});

test("rename works again later, with nothing installed", async () => {
  expect((await project.run(process.execPath, ["scripts/rename.js", "Café Crème"])).isOk).toBe(
    true,
  );
  expect(project.read("wrangler.toml")).toContain('queue = "cafe-creme-jobs"');
  expect(project.read("cruz.config.ts")).toContain('name: "Café Crème"');
});

test.each(["a", "a".repeat(58)])("a project named %s passes the format check", async (name) => {
  await project.run(process.execPath, ["scripts/rename.js", name]);
  expect(await project.run(process.execPath, ["node_modules/oxfmt/bin/oxfmt", "--check"])).toEqual({
    isOk: true,
    output: expect.anything(),
  });
});

test.each(['my"app', "$(app)", "a".repeat(59), "cruz-starter", "-"])(
  "%s is refused as a name",
  (name) => {
    expect(() => readProjectName(name)).toThrow("cannot be the name");
  },
);
