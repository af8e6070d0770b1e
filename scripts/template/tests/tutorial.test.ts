import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { createProject } from "./project.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };

beforeAll(async () => {
  await project.create();
  project.applySamples(readFileSync("docs/tutorials/help-desk.md", "utf8"));
});

test("the help desk edits only files that are meant to be edited", async () => {
  const { output } = await project.run("git", ["diff", "--name-only"]);
  expect(output.trim().split("\n")).toEqual([
    "app/routes.ts",
    "cruz.config.ts",
    "server/api-keys/scopes.ts",
    "server/app.ts",
    "server/router.ts",
  ]);
});

test("with the help desk and a schedule that is always due, the project's own tests pass", async () => {
  project.applySamples(readFileSync("scripts/template/tests/help-desk-extras.md", "utf8"));
  expect(await project.cruz("db generate")).toEqual(succeeds);
  expect(await project.run("npm", ["run", "format"])).toEqual(succeeds);
  expect(await project.cruz("build")).toEqual(succeeds);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  expect(await project.run("npm", ["run", "lint"])).toEqual(succeeds);
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project", "workerd"];
  expect(await project.run(process.execPath, vitest)).toEqual(succeeds);
  expect(await project.playwright("e2e/tickets", "e2e/orgs.spec.ts")).toEqual(succeeds);
}, 900_000);
