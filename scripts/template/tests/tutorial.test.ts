import { globSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { createProject } from "./project.ts";
import { succeed } from "./succeed.ts";

const project = createProject();

// The tutorial adds procedures, tables, a role, a scope, a required step, a seat limit and a schedule.
const TESTS = [
  "server/tickets",
  "server/orgs/tests/members",
  "server/orgs/tests/rules",
  "server/api-keys/tests/with-orgs",
  "server/platform/tests/seams",
  "test/access",
  "test/faults",
  "test/scale",
];

beforeAll(async () => {
  await succeed(project.create());
  const tutorial = readFileSync("docs/tutorials/help-desk.md", "utf8");
  await project.generateSamples(tutorial);
  project.applySamples(tutorial);
});

test("the help desk edits only files that are meant to be edited", async () => {
  const { output } = await project.run("git", ["diff", "--name-only"]);
  expect(output.trim().split("\n")).toEqual([
    "app/routes.ts",
    "cruz.config.ts",
    "drizzle/meta/_journal.json",
    "server/api-keys/scopes.ts",
    "server/features.ts",
  ]);
});

describe("with a schedule that is always due", () => {
  beforeAll(async () => {
    project.applySamples(readFileSync("scripts/template/tests/help-desk-extras.md", "utf8"));
    project.write("messages/auth/es.ts", readFileSync("messages/auth/es.ts"));
    await succeed(project.cruz("db generate"));
    await succeed(project.run("npm", ["run", "format"]));
    await succeed(project.cruz("build", "--for-tests"));
  });

  test("the help desk passes the type check and the linters", async () => {
    const { output } = await project.run("git", [
      "ls-files",
      "-mo",
      "--exclude-standard",
      "*.ts",
      "*.tsx",
    ]);
    const check = `react-router typegen && tsc && oxlint ${output.replaceAll("\n", " ")} && knip`;
    await succeed(project.run("npm", ["exec", "--call", check]));
  });

  test("its tests pass, and so do the project's own that it could break", async () => {
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1", ...TESTS];
    const env = { ...project.env, VITE_OWN_FAULTS: "true" };
    await succeed(project.run(process.execPath, vitest, { env }));
  });

  test("its pages work, and so do an organisation's", async () => {
    const only = [
      "--grep",
      "tickets|two people create",
      "--grep-invert",
      "no-js.*two people",
      "--workers=1",
    ];
    await succeed(project.playwright("e2e/tickets", "e2e/orgs.spec.ts", ...only));
  });

  test("a language that is not offered is in no bundle", () => {
    const bundles = globSync("build/**/*.js", { cwd: project.root });
    expect(project.read("messages/auth/es.ts")).toContain("contraseña");
    expect(bundles.length).toBeGreaterThan(10);
    expect(bundles.filter((file) => project.read(file).includes("contraseña"))).toEqual([]);
  });
});
