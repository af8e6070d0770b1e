// The samples of docs/*.md and docs/recipes/ share one project, type check and build.
import { globSync, readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../../../packages/cli/src/lib/browser.ts";
import { createProject } from "./project.ts";
import { succeed } from "./succeed.ts";

const project = createProject();
// Its steps each need a migration of their own.
const MOVE = "docs/recipes/move-to-organisations.md";
const read = (pattern) =>
  globSync(pattern, { exclude: [MOVE] })
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");

beforeAll(async () => {
  await succeed(project.create(".", "--features", "all"));
  await project.generateSamples(read("docs/*.md"));
  project.applySamples(read("docs/recipes/*.md"));
  expect(
    (await project.run("git", ["status", "--short", "server/auth", "server/platform"])).output,
  ).toBe("");
  project.applySamples(read("docs/*.md"));
  // What no recipe shows, and the tests of all of it.
  project.applySamples(read("scripts/template/tests/owner/*.md"));
  await succeed(project.cruz("db generate"));
});

test("the samples type-check", async () => {
  await succeed(project.run("npm", ["run", "typecheck"]));
});

test("the samples pass their tests, and work in the built Worker", async () => {
  await succeed(project.cruz("build", "--for-tests"));
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1"];
  const files = ["server/notes", "server/profile", "server/sms", "test/recipes", "test/scale"];
  files.push("server/listeners");
  // A listener of the owner's delays an erasure, which these must not notice.
  files.push("server/account/tests/with-orgs", "server/admin/tests/admin");
  await succeed(project.run(process.execPath, [...vitest, ...files]));
  // It only calls an outside service.
  const faults = await project.run(process.execPath, [
    ...vitest,
    "test/faults",
    "-t",
    "sms.sendTest",
  ]);
  expect(faults).toEqual({ isOk: true, output: expect.stringMatching(/Tests +1 passed/) });
  await succeed(project.playwright("e2e/recipes", "e2e/sms", "--workers=1"));
});

test("the inherited tests pass with another landing page, dashboard, colour and logo", async () => {
  const files = ["scripts/tests", "test/pages", "test/round-trips"];
  await succeed(project.run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...files]));
  await succeed(project.playwright("e2e/journey", "e2e/pages", "e2e/orgs.spec", "--project=js"));
});

test("scripts survive what only a Worker can import, and know the owner's variables", async () => {
  expect((await project.cruz("db seed")).output).toContain("ann@example.com  SecurePass1");
  project.write("users.csv", "email\nold@example.com");
  await succeed(project.cruz("users import", "users.csv"));
  const { isOk, output } = await project.cruz("doctor");
  expect([isOk, /Nothing reads|FAIL|WARN/.exec(output)]).toEqual([true, null]);
});

test("doctor names a secret that a deploy lacks, and a second value at a point that takes one", async () => {
  project.write("wrangler.toml", project.read("wrangler.toml").replace(/# EMAIL_/g, "EMAIL_"));
  project.write(".prod.vars", "EMAIL_API_KEY=re_test");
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
  const { output } = await project.cruz("doctor");
  expect(output).toContain("WEBHOOK_SECRET is not set.");
  expect(output).toContain("userName takes one value, and has two.");
});

test("npm start enforces the policy, and explains a violation and an error", async () => {
  const server = await project.serve("dev");
  const browser = await chromium.launch({ executablePath: findBrowser() });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  // The first request compiles the app.
  page.setDefaultNavigationTimeout(150_000);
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

test("personal rows move into organisations with their children, and outlive their maker", async () => {
  const [start, ...steps] = readFileSync(MOVE, "utf8").split(/^## /m);
  const generate = (...flags) => succeed(project.cruz("db generate", ...flags));
  const newest = () => globSync("drizzle/*.sql", { cwd: project.root }).toSorted().at(-1);
  async function query(command) {
    await succeed(project.cruz("db migrate"));
    const wrangler = ["node_modules/wrangler/bin/wrangler.js", "d1", "execute", "DB", "--local"];
    const { output } = await project.run(process.execPath, [
      ...wrangler,
      "--json",
      "--command",
      command,
    ]);
    return JSON.parse(output.slice(output.indexOf("[\n"), output.lastIndexOf("\n]") + 2)).at(-1)
      .results;
  }
  project.applySamples(start);
  await generate();
  await query(`insert into identities (id, email, security_stamp, created_at) values ('a', 'a@a.test', '', 0), ('b', 'b@a.test', '', 0);
    insert into trips (id, user_id, title) values ('1', 'a', 'Rome'), ('2', 'a', 'Oslo'), ('3', 'b', 'Rome');
    insert into stops (id, user_id, trip_id) values ('x', 'a', '1'), ('y', 'b', '3')`);
  for (const step of steps) {
    const [, sql] = /```sql\n([^]*?)```/.exec(step) ?? [];
    project.applySamples(step);
    await generate(...(sql ? ["--custom"] : []));
    if (sql) project.write(newest(), sql);
  }
  const ROWS = `select title, author_id as author, role, (select group_concat(id) from stops where trip_id = trips.id) as stops
    from trips left join memberships using (org_id) order by id`;
  expect(await query(`delete from identities where id = 'a'; ${ROWS}`)).toMatchObject([
    { title: "Rome", stops: "x" },
    { title: "Oslo" },
    { title: "Rome", author: "b", role: "OWNER", stops: "y" },
  ]);
  expect(
    await query("delete from organizations; select id from trips union select id from stops"),
  ).toEqual([]);
  await succeed(project.run("npm", ["run", "typecheck"]));
});
