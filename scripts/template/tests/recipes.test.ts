import { globSync, readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../../../packages/cli/src/lib/browser.ts";
import { createProject } from "./project.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };
const read = (pattern) =>
  globSync(pattern)
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");

beforeAll(async () => {
  await project.create();
  project.applySamples(read("docs/recipes/*.md"));
  expect(
    (await project.run("git", ["status", "--short", "server/auth", "server/platform"])).output,
  ).toBe("");
  // What no recipe shows, and the tests of all of it.
  project.applySamples(read("scripts/template/tests/owner/*.md"));
});

test("the recipes type-check, and work in the production build", async () => {
  expect(await project.cruz("db generate")).toEqual(succeeds);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  expect(await project.cruz("build")).toEqual(succeeds);
  const node = (...args) =>
    project.run(process.execPath, args, { env: { ...project.env, HOME: process.env.HOME } });
  expect(
    await node(
      "node_modules/vitest/vitest.mjs",
      "run",
      "test/recipes",
      "test/scale",
      "--maxWorkers=1",
    ),
  ).toEqual(succeeds);
  expect(
    await node("node_modules/@playwright/test/cli.js", "test", "e2e/recipes", "--workers=1"),
  ).toEqual(succeeds);
}, 300_000);

test("scripts survive what only a Worker can import, and know the owner's variables", async () => {
  expect((await project.cruz("db seed")).output).toContain("ann@example.com  SecurePass1");
  project.write("users.csv", "email\nold@example.com");
  expect(await project.cruz("users import", "users.csv")).toEqual(succeeds);
  const { isOk, output } = await project.cruz("doctor");
  expect([isOk, /Nothing reads|FAIL|WARN/.exec(output)]).toEqual([true, null]);
  project.write("wrangler.toml", project.read("wrangler.toml").replace(/# EMAIL_/g, "EMAIL_"));
  project.write(".prod.vars", "EMAIL_API_KEY=re_test");
  expect((await project.cruz("doctor")).output).toContain("WEBHOOK_SECRET is not set.");
});

test("doctor names a value that another one hides", async () => {
  const app = project.read("server/app.ts");
  project.write(
    "server/nickname.ts",
    `import { sql } from "drizzle-orm";
    import { userName } from "./auth/session-data.ts";
    export const nickname = userName.add(sql\`'Nick'\`);`,
  );
  project.write(
    "server/app.ts",
    `import { nickname } from "./nickname.ts";\n${app.replace("...listeners,", "...listeners, nickname,")}`,
  );
  onTestFinished(() => project.write("server/app.ts", app));
  expect((await project.cruz("doctor")).output).toContain(
    "userName takes one value. The one in server/nickname.ts counts, and the one in server/app.ts is ignored.",
  );
});

test("npm start enforces the policy, and explains a violation and an error", async () => {
  const server = await project.serve("dev");
  const browser = await chromium.launch({ executablePath: findBrowser() });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${server.url}/lab?blocked`);
  await expect
    .poll(() => server.output, { timeout: 30_000 })
    .toContain('csp: { "script-src": ["http://127.0.0.1:9"] }');
  for (const where of ["loader", "procedure"]) {
    await page.goto(`${server.url}/lab?bug=${where}`);
    const sourceLine = new RegExp(`> +\\d+ \\|.*A bug in a ${where}`);
    await expect.poll(() => page.innerText("main"), { timeout: 30_000 }).toMatch(sourceLine);
    expect(server.output).toMatch(sourceLine);
  }
  expect(server.output.match(/Policy blocked/g)).toHaveLength(1);
  await server.stop();
});

test("npm run preview serves the build on the local data, with the mailbox", async () => {
  const { url } = await project.serve("preview");
  const body = new URLSearchParams({ email: "ann@example.com" });
  const page = await fetch(`${url}/auth/forgot-password`, { method: "POST", body });
  expect(await page.text()).toContain("/assets/");
  const readMail = async () => (await fetch(`${url}/api/dev/emails`)).text();
  await expect.poll(readMail, { timeout: 30_000 }).toContain(`${url}/auth/reset-password/`);
  expect(project.has("build/server/.dev.vars")).toBe(false);
});
