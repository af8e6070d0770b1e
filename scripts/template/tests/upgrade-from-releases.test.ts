// Edited projects of each release. Up to 0.3.0 they had the tools inside them, and upgrade with a one-time command.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import path from "node:path";
import { DatabaseSync } from "node:sqlite";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findFreePort } from "#test/services/loopback.ts";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { listMigrations } from "../../../packages/cli/src/project/migrations.ts";
import { readProject, textOf } from "../../../packages/cli/src/project/tree.ts";
import { createProject } from "./project.ts";
import {
  copyTemplate,
  FIRST_RELEASE,
  FOURTH_RELEASE,
  SECOND_RELEASE,
  THIRD_RELEASE,
} from "./template-repository.ts";
import { succeeds, toolsFor, withFirstLine } from "./upgrades.ts";

const project = createProject();
const { git, status, edit } = toolsFor(project);
const COPY = "docs/template-changelog.md";
const OWN_LOG =
  "# Changelog\n\n## 9.0.0\n\n### Security\n\n- [Ours](docs/admin.md) <!-- admin -->\n";
const SPANISH = "messages/pages/es.ts";
const TUTORIAL = "docs/tutorials/help-desk.md";
const STARTER = path.resolve("packages/cli/src/starter.ts");
let template, tarball;

const node = (...args) => project.run(process.execPath, args);
const upgrade = (...args) => node(STARTER, "--upgrade", "--to", template.root, ...args);
const pack = () => (tarball ??= template.pack());
const headingsIn = ({ output }) => output.match(/^## 0\.[234]\.0.*/gm);

beforeAll(() => {
  template = copyTemplate(project);
  template.lendTools();
});

async function create(folder, ...flags) {
  rmSync(project.root, { recursive: true, force: true });
  expect(await project.create(folder, ...flags)).toEqual(succeeds);
  expect(project.has("CHANGELOG.md")).toBe(false);
}

/** Commits a column, a listener, a table, procedures and a page, as that release's guide has them. */
async function makeEdits(release, ...morePages) {
  for (const page of ["docs/extending.md", ...morePages])
    project.applySamples(template.run("git", "show", `${release}:${page}`));
  project.write("CHANGELOG.md", OWN_LOG);
  edit(".gitignore", (text) => `${text}notes/*.txt\n`);
  // The first release had only English.
  if (release !== FIRST_RELEASE) edit(SPANISH, withFirstLine("Mío"));
  await node("node_modules/oxfmt/bin/oxfmt");
  expect(await node("scripts/db-generate.ts", "--name", "notes")).toEqual(succeeds);
  await project.commit();
  return readProject(project.root);
}

/** Applies the migrations of `before`, adds a user with a note, and applies the others. */
function expectRowsKept(before, after) {
  const db = new DatabaseSync(":memory:");
  for (const file of listMigrations(before)) db.exec(textOf(before, file));
  const tables = ["identities", "profiles", "sessions", "notes"];
  for (const table of tables) {
    // Each id is the same, so the rows refer to each other.
    const columns = db
      .prepare(
        `select name, type from pragma_table_info('${table}') where "notnull" or name in ('company', 'password_hash')`,
      )
      .all();
    const values = columns.map((it) => (/int/i.test(it.type) ? 0 : "'ann'"));
    db.exec(`insert into ${table} (${columns.map((it) => it.name)}) values (${values})`);
  }
  const readRows = () => tables.map((it) => db.prepare(`select * from ${it}`).all());
  const rows = readRows();
  for (const file of listMigrations(after).filter((it) => !before.has(it)))
    db.exec(textOf(after, file));
  expect(readRows()).toMatchObject(rows);
}

async function expectNothingLost(before) {
  const after = readProject(project.root);
  expect((await git("diff", "--name-only", "drizzle")).trim()).toBe("drizzle/meta/_journal.json");
  await project.commit();
  const now = readProject(project.root);
  expect(listMigrations(now).length).toBeGreaterThan(listMigrations(after).length);
  expectRowsKept(before, now);
  expect(project.read("server/profile/schema.ts")).toContain("company");
  expect(project.read("app/routes.ts")).toContain("routes/notes.tsx");
  expect(textOf(now, SPANISH).startsWith("// Mío\n")).toBe(before.has(SPANISH));
  const catalogues = [...now.keys()].filter((it) => /^messages\/.*\/en\.ts$/.test(it));
  expect(catalogues.filter((it) => !now.has(it.replace("/en.ts", "/es.ts")))).toEqual(
    before.has(SPANISH) ? [] : catalogues,
  );
  expect(project.read("CHANGELOG.md")).toBe(OWN_LOG);
  expect(project.read(COPY)).toMatch(/^## 0\.4\.0$[^]*^## 0\.3\.0$/m);
  expect(
    [...now.keys()].filter((it) => /^(vendor|bench|scripts\/lib|\.template)/.test(it)),
  ).toEqual([JSON.parse(project.read("package.json")).devDependencies.cruz.slice("file:".length)]);
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
}

/** Version 0.4.0 rewrote the very line of the profile page that the guide had owners edit. */
function resolveProfilePage({ isOk, output }) {
  const PAGE = "app/routes/settings/profile.tsx";
  expect([isOk, output]).toEqual([false, expect.stringContaining(`same lines in:\n  ${PAGE}\n\n`)]);
  expect(project.read(PAGE)).toContain('company: field("company")');
  edit(PAGE, (text) =>
    text
      .replace(/^<{7} yours\n[^]*?^={7}\n([^]*?)^>{7} template\n/gm, "$1")
      .replace(
        /^( +)name: field.optional\("name"\),\n/m,
        '$&$1company: field.optional("company"),\n',
      ),
  );
  return project.cruz("upgrade", "--continue");
}

/** Runs the tests that the tutorial wrote or added entries to. Its page test is what shows that the routes merged. */
async function expectHelpDeskWorks() {
  const files = ["server/tickets", "test/access", "test/faults"];
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1", ...files];
  const env = { ...project.env, VITE_OWN_FAULTS: "true" };
  expect(await project.run(process.execPath, vitest, { env })).toEqual(succeeds);
  expect(await project.cruz("build", "--for-tests")).toEqual(succeeds);
  expect(await project.playwright("e2e/tickets", "--grep-invert", "no-js")).toEqual(succeeds);
}

async function expectPointer() {
  const result = await node("scripts/upgrade.js", "--to", template.root);
  expect([result, await status()]).toEqual([
    { isOk: false, output: expect.stringMatching(/npx TARBALL --upgrade[^]*Nothing was changed/) },
    "",
  ]);
}

test("a project from the first release upgrades, and keeps its users", async () => {
  await create(template.checkOut(FIRST_RELEASE));
  const before = await makeEdits(FIRST_RELEASE);
  const port = await findFreePort();
  const options = { cwd: project.root, env: project.env };
  const old = spawn(process.execPath, ["scripts/dev.ts", "--port", String(port)], options);
  onTestFinished(() => void old.kill());
  let server = { url: `http://localhost:${port}`, output: "" };
  for (const stream of [old.stdout, old.stderr])
    stream.on("data", (text) => (server.output += text));
  await expect.poll(() => server.output, { timeout: 100_000 }).toContain("/dev/emails");

  async function call(procedure, input, token = "") {
    const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}` };
    const init = input ? { method: "POST", body: JSON.stringify(input) } : {};
    const answer = await (
      await fetch(`${server.url}/api/trpc/${procedure}`, { ...init, headers })
    ).json();
    return answer.result?.data ?? answer;
  }
  const account = { email: "ann@example.com", password: "SecurePass1" };
  const { token } = (await call("auth.register", account)).session;
  old.kill();
  await once(old, "exit");

  // It has no record of its commit.
  expect(await upgrade()).toEqual({ isOk: false, output: expect.stringContaining("with --from") });
  const result = await resolveProfilePage(await upgrade("--from", FIRST_RELEASE));
  expect(result).toEqual(succeeds);
  expect(/^## .*/m.exec(result.output)[0]).toContain("Security");
  expect(["drizzle/0002_auth_undo.sql", "NOTICE.md", "LICENSE"].map(project.has)).toEqual([
    true,
    true,
    false,
  ]);
  await expectNothingLost(before);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);

  server = await project.serve("dev");
  expect((await call("auth.session", null, token)).user).toMatchObject({
    email: account.email,
    company: "example.com",
  });
  expect(await call("notes.list", null, token)).toEqual([]);
  expect(await call("auth.login", account)).toHaveProperty("session");
  await server.stop();
}, 600_000);

test("a project from the second release keeps every feature, and gets the steps that it crosses", async () => {
  await create(template.checkOut(SECOND_RELEASE));
  const before = await makeEdits(SECOND_RELEASE);
  const featuresOf = () => listFeatures(project.root).map((it) => it.name);
  const features = featuresOf();
  await expectPointer();
  const steps = [
    "0.3.0: Security",
    "0.4.0: Security",
    "0.3.0: Other changes",
    "0.4.0: Other changes",
  ].map((it) => `## ${it}`);
  expect([headingsIn(await upgrade("--dry-run")), await status()]).toEqual([steps, ""]);

  const result = await resolveProfilePage(await upgrade());
  expect([result, headingsIn(result)]).toEqual([succeeds, steps]);
  expect(featuresOf()).toEqual(expect.arrayContaining(features));
  await expectNothingLost(before);
  expect(await project.cruz("check")).toEqual({
    isOk: false,
    output: expect.stringMatching(
      /notes.list uses container.db on notes.*\n.*notes.add uses.*\nSee \S+\s*$/,
    ),
  });
  // The changelog's step, in each of its two ways.
  edit("server/notes/router.ts", (text) =>
    text.replace("ctx.container.db", "ctx.db").replace("container.db", "container.unscopedDb"),
  );
  await node("node_modules/oxfmt/bin/oxfmt");
  expect(await project.cruz("check")).toEqual(succeeds);
}, 600_000);

test("a project from the third release's tarball upgrades from this one's, hears of each tool that it used, and keeps its help desk", async () => {
  const release = template.checkOut(THIRD_RELEASE);
  // So that the project has no commit to go by.
  rmSync(path.join(release, ".git"), { recursive: true });
  await create(release, "--features", "organizations,apiKeys,twoFactor,sso");
  expect(project.has(".template-base.gz")).toBe(true);
  edit("scripts/deploy.ts", withFirstLine("Tell the team"));
  edit("LICENSE", () => "All rights reserved.\n");
  project.write(
    "scripts/backfill.ts",
    'import { runTask } from "./lib/run-task.ts";\n\nawait runTask("seed");\n',
  );
  edit("package.json", (text) =>
    text.replace('"format":', '"fresh": "node scripts/run.js db-reset",\n"format":'),
  );
  edit("cruz.config.ts", (text) =>
    text.replace(
      "  app:",
      "  throttle: { emailCodeOverall: { max: 9 }, mailPerClient: { max: 7 } },\n$&",
    ),
  );
  const before = await makeEdits(THIRD_RELEASE, TUTORIAL);
  await expectPointer();

  // OLDEST_NODE can name a Node 20, on which npx may run it.
  const starter = template.unpack(pack());
  const run = () =>
    project.run(process.env.OLDEST_NODE ?? process.execPath, [starter, "--upgrade"]);
  const first = await run();
  await project.run("sh", ["-c", /undo the upgrade: (.*)/.exec(first.output)[1]]);
  expect(await status()).toBe("");
  expect(await run()).toEqual(first);
  const result = await resolveProfilePage(first);
  expect(result).toEqual(succeeds);

  const patch = "docs/your-tool-edits/scripts-deploy.ts.patch";
  expect(/To check:\n([^]*?)\n\n/.exec(result.output)[1].split("\n")).toEqual(
    [
      "throttle.emailCodeOverall is gone",
      patch,
      "LICENSE stays",
      "fresh runs scripts/db-reset.ts",
    ].map((it) => expect.stringContaining(it)),
  );
  expect(project.read(patch)).toContain("+// Tell the team\n");
  expect(["scripts/deploy.ts", "NOTICE.md"].map(project.has)).toEqual([false, true]);
  expect(project.read("LICENSE")).toBe("All rights reserved.\n");
  expect(project.read("scripts/backfill.ts")).toContain('import { runTask } from "cruz";');
  expect(project.read("cruz.config.ts")).toContain("throttle: { mailPerClient: { max: 7 } },");
  await expectNothingLost(before);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  await expectHelpDeskWorks();
}, 600_000);

test("the fourth release's command hands its help desk over to this one's", async () => {
  const release = template.checkOut(FOURTH_RELEASE);
  await create(release, "--features", "organizations,apiKeys");
  project.applySamples(project.read(TUTORIAL));
  await node("node_modules/oxfmt/bin/oxfmt");
  await project.commit();
  const result = await node(
    path.join(release, "packages/cli/src/main.ts"),
    "upgrade",
    "--to",
    pack(),
  );
  expect(result).toEqual({ isOk: true, output: expect.stringContaining("## 0.5.0") });
  expect([headingsIn(result), project.has("drizzle/0001_auth_audit_by_other.sql")]).toEqual([
    null,
    true,
  ]);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
});

test("the command of a clone that was never renamed stops with the pointer too", async () => {
  rmSync(project.root, { recursive: true, force: true });
  template.run("git", "clone", "--no-checkout", ".", project.root);
  await git("checkout", THIRD_RELEASE);
  await expectPointer();
  expect(await upgrade()).toEqual(succeeds);
  expect(["packages/cli/src/main.ts", "vendor", "scripts/deploy.ts"].map(project.has)).toEqual([
    true,
    false,
    false,
  ]);
  expect(await project.run("npm", ["ls", "--package-lock-only"])).toEqual(succeeds);
});
