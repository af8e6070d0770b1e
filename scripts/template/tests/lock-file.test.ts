import { expect, test, vi } from "vitest";
import { requireCleanTree } from "../../../packages/cli/src/project/git.ts";
import { refreshLock } from "../../../packages/cli/src/project/lock-file.ts";
import { succeeds } from "./checks.ts";
import { createProject } from "./project.ts";

const project = createProject();

test("after the lock file is refreshed, an install still replaces a changed package", async () => {
  vi.stubEnv("npm_config_offline", "true");
  async function dependOn(version) {
    project.write("package/package.json", JSON.stringify({ name: "tool", version }));
    await project.run("tar", ["-czf", `${version}.tgz`, "package"]);
    project.write(
      "package.json",
      JSON.stringify({ dependencies: { tool: `file:${version}.tgz` } }),
    );
  }
  const install = () => project.run("npm", ["install", "--no-audit"]);
  await dependOn("1.0.0");
  expect(await install()).toEqual(succeeds);
  await dependOn("2.0.0");
  await refreshLock(project.root);
  expect(project.read("package-lock.json")).toContain("2.0.0.tgz");
  expect(await install()).toEqual(succeeds);
  expect(project.read("node_modules/tool/package.json")).toContain("2.0.0");
});

test("beside pnpm's lock file it is refreshed too, and that file may be uncommitted", async () => {
  await project.run("git", ["init"]);
  await project.commit();
  project.write("pnpm-lock.yaml", "");
  expect(() => requireCleanTree(project.root)).not.toThrow();
  project.write("package.json", "{}");
  expect(() => requireCleanTree(project.root)).toThrow("package.json");
  await refreshLock(project.root);
  expect(project.read("package-lock.json")).not.toContain("tool");
});

test("beside Yarn's it is removed, and Yarn's stays as it is", async () => {
  project.write("yarn.lock", "# Mine");
  await refreshLock(project.root);
  expect([project.has("package-lock.json"), project.read("yarn.lock")]).toEqual([false, "# Mine"]);
});
