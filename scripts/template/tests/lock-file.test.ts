import { expect, test, vi } from "vitest";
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
