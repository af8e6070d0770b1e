import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProject } from "./project.ts";

const project = createProject();

test("with two-factor required of everyone, each required step has an exit and leads on", async () => {
  await project.create();
  project.write(
    "cruz.config.ts",
    project.read("cruz.config.ts").replace("app: {", 'twoFactor: { required: "everyone" }, app: {'),
  );
  const walk = readFileSync("scripts/template/tests/required-steps-walk.ts", "utf8");
  project.write("e2e/walk.spec.ts", walk.replaceAll("../../../e2e/", "./"));
  const succeeds = { isOk: true, output: expect.anything() };
  expect(await project.cruz("build")).toEqual(succeeds);
  expect(await project.playwright("e2e/walk.spec.ts", "--project", "js")).toEqual(succeeds);
});
