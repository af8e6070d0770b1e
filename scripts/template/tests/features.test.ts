import { rmSync } from "node:fs";
import { TOTP } from "otpauth";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { listFeatures, withRequired } from "../../../packages/cli/src/project/features.ts";
import { render } from "../../../packages/cli/src/project/render.ts";
import { diffTrees, readTree, writeTree } from "../../../packages/cli/src/project/tree.ts";
import { planAddition } from "../../../packages/cli/src/upgrade/plan-addition.ts";
import {
  expectFormatted,
  expectLean,
  expectLocked,
  expectMigrated,
  expectNothingUnused,
  expectTypes,
  fails,
  filesOf,
  reset,
  schemaOf,
  stateOf,
  statusOf,
  succeeds,
  tool,
} from "./checks.ts";
import { createProject } from "./project.ts";

const [project, whole] = [createProject(), createProject()];
const features = listFeatures(".");

const add = (...args) => project.cruz("features add", ...args);
const edit = (file, change) => project.write(file, change(project.read(file)));

beforeAll(async () => {
  expect(await project.create(".", "--features", "none")).toEqual(succeeds);
  await project.run("git", ["tag", "start"]);
});

test("a project with no features is small", async () => {
  const files = (await project.run("git", ["ls-files"])).output.trim().split("\n");
  const scripts = files.filter((it) => it.startsWith("scripts/") && !it.includes("/tests/"));
  expect(files.length).toBeLessThanOrEqual(490);
  expect(scripts.map(project.read).join("").split("\n").length).toBeLessThanOrEqual(400);
  expectLean(project);
});

test("a project with no features has no trace of them, and is sound", async () => {
  const names =
    /passkey|organi[sz]a|two.?factor|magic.?link|turnstile|oauth|email.?code|\bmcp|\bsso\b|saml|scim/i;
  const files = Object.entries(filesOf(readTree(project.root)));
  const mustBeFree =
    /^(messages\/|docs\/authentication|README|package\.json|cruz\.config|wrangler)/;
  expect(
    files.filter(([file, text]) => mustBeFree.test(file) && names.test(text)).map(([it]) => it),
  ).toEqual([]);
  expect(features.flatMap((it) => [`server/${it.folder}`, it.doc]).filter(project.has)).toEqual([]);
  expect(project.read("package-lock.json")).not.toMatch(
    /simplewebauthn|otpauth|oauth4webapi|modelcontextprotocol|saml|scim/,
  );
  const { packages } = JSON.parse(project.read("package-lock.json"));
  expect(packages["node_modules/@types/node"].devOptional, "as npm would mark it").toBe(true);
  expect(JSON.stringify(schemaOf(readTree(project.root)))).not.toMatch(
    /passkeys|memberships|api_keys/,
  );
  expect(await project.cruz("check")).toEqual(succeeds);
  await expectNothingUnused(project);
  await expectMigrated(project);
  await expectLocked(project);
});

test("Spanish and then every feature give the project that was created with them all", async () => {
  expect(await whole.create(".", "--features", "all", "--languages", "es")).toEqual(succeeds);
  expect(whole.read("cruz.config.ts")).toContain('i18n: { locales: ["en", "es"] }');
  expect(["messages/auth/es.ts", "messages/scim/es.ts"].every(whole.has)).toBe(true);
  await expectFormatted(whole);

  expect(await project.cruz("languages add", "fr")).toEqual(fails("no translation for fr"));
  expect(await project.cruz("languages add", "es")).toEqual(succeeds);
  expect(["messages/auth/es.ts", "messages/orgs/es.ts"].map(project.has)).toEqual([true, false]);
  await project.commit();
  expect(await project.cruz("languages add", "es")).toEqual(fails("offers es already"));
  await project.run("git", ["tag", "spanish"]);
  expect(await add(...features.map((it) => it.name))).toEqual(succeeds);
  const settingsOf = (it) => it.read("cruz.config.ts").split("\n").toSorted();
  expect(settingsOf(project)).toEqual(settingsOf(whole));
  project.write("cruz.config.ts", whole.read("cruz.config.ts"));
  expect(stateOf(project)).toEqual(stateOf(whole));
  await expectMigrated(project);
});

test("so does adding them one at a time", async () => {
  await reset(project, "spanish");
  const [base, start] = [{ tree: readTree(".") }, readTree(project.root)];
  const templates = {
    render: ({ tree }, how) => render(tree, how),
    newFolder: () => project.parent,
  };
  let mine = start;
  for (const feature of withRequired(features, features)) {
    const plan = await planAddition(templates, base, mine, [feature]);
    expect(plan).toMatchObject({ conflicts: [], notes: [] });
    mine = plan.project;
  }
  // The test above has the lock file, which is npm's work, and the order of the settings.
  for (const file of ["package-lock.json", "cruz.config.ts"])
    mine.set(file, { bytes: Buffer.from(whole.read(file)) });
  writeTree(project.root, diffTrees(start, mine));
  expect(stateOf(project)).toEqual(stateOf(whole));
});

test("a renamed project with its own table and a user takes two features, which that user uses", async () => {
  await reset(project, "start");
  await project.cruz("rename", "Acme Notes");
  edit(
    "server/profile/schema.ts",
    (text) =>
      `${text}\nexport const notes = sqliteTable("notes", { id: text("id").primaryKey() });\n`,
  );
  edit("server/features.ts", (text) => `// Mine.\n${text}`);
  await project.cruz("db generate", "--name", "notes");
  await project.commit();

  let [server, token] = [await project.serve("dev"), ""];
  onTestFinished(() => server.stop());
  async function call(path, input = {}) {
    const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}` };
    const init = { method: "POST", headers, body: JSON.stringify(input) };
    const answer = await (await fetch(`${server.url}/api/trpc/${path}`, init)).json();
    expect(answer.error).toBeUndefined();
    return answer.result.data;
  }
  const account = { email: "ann@example.com", password: "SecurePass1" };
  ({ token } = (await call("auth.register", account)).session);
  const mail = async () => (await fetch(`${server.url}/api/dev/emails`)).text();
  await expect.poll(mail, { timeout: 100_000 }).toContain("verify-email/");
  await call("auth.verifyEmail", { token: /verify-email\/([\w.-]+)/.exec(await mail())[1] });
  await server.stop();

  expect(await add("twoFactor", "organizations")).toEqual(succeeds);
  expect(project.read("server/features.ts")).toContain("// Mine.");
  await expectFormatted(project);
  await expectTypes(project);
  server = await project.serve("dev");
  const phone = new TOTP({ secret: (await call("twoFactor.begin")).secret });
  const confirmed = await call("twoFactor.confirm", { code: phone.generate() });
  expect(confirmed).toHaveProperty("recoveryCodes");
  ({ token } = confirmed.session);
  expect(await call("org.create", { name: "Acme" })).toMatchObject({ name: "Acme" });
});

test("a removed feature comes back onto its kept tables, or with new ones", async () => {
  await reset(project, "start");
  await add("passkeys");
  await project.commit();
  await project.run("git", ["tag", "passkeys"]);
  const before = stateOf(project);
  for (const flags of [[], ["--drop-tables"]]) {
    expect(await project.cruz("features remove", "passkeys", ...flags)).toEqual(succeeds);
    await project.commit();
    expect(await add("passkeys")).toEqual(succeeds);
    expect((await statusOf(project)).includes("drizzle/")).toBe(flags.length > 0);
    expect(stateOf(project)).toEqual(before);
    await project.commit();
  }
});

test("a failure changes nothing, and says why", async () => {
  await reset(project, "start");
  project.write("draft.txt", "Unsaved");
  expect(await add("passkeys")).toEqual(fails("uncommitted"));
  edit(
    "server/profile/schema.ts",
    (text) => `${text}export const mine = sqliteTable("passkeys", { id: text("id") });\n`,
  );
  await project.cruz("db generate");
  await project.commit();
  expect(await add("twoFactor", "passkeys")).toEqual(fails("a table named passkeys"));
  expect(await add("billing")).toEqual(fails("no feature named billing"));
  expect(await statusOf(project)).toBe("");
});

test("the owner's own file in a feature's folder is never taken for the feature, or joined to it", async () => {
  await reset(project, "start");
  project.write("server/admin/stats.ts", "export const stats = 1;\n");
  project.write("app/routes/admin/users.tsx", "export default () => null;\n");
  await project.commit();
  expect(await add("admin")).toEqual(fails("app/routes/admin/users.tsx"));
  rmSync(`${project.root}/app/routes/admin`, { recursive: true });
  await project.commit();
  expect(await add("admin")).toEqual(succeeds);
  expect(["server/admin/stats.ts", "server/admin/router.ts"].every(project.has)).toBe(true);
});

test("adding a feature never writes over a file that git ignores", async () => {
  await reset(project, "start");
  edit(".gitignore", (text) => `${text}docs/admin.md\n`);
  await project.commit();
  project.write("docs/admin.md", "Precious");
  const result = await add("admin");
  expect(project.read("docs/admin.md")).toBe("Precious");
  expect(result).toEqual(fails("adds docs/admin.md"));
  expect(await statusOf(project)).toBe("");
});

test("a feature that was deleted by hand comes back whole", async () => {
  await reset(project, "passkeys");
  const before = stateOf(project);
  await project.run("git", ["rm", "-r", "server/passkeys", "app/routes/passkeys"]);
  await project.commit();
  expect(await add("passkeys")).toEqual(succeeds);
  expect(stateOf(project)).toEqual(before);
});

test("with no other feature, mcp works, and the doc page's tool compiles", async () => {
  await reset(project, "start");
  expect(await add("mcp")).toEqual(succeeds);
  project.applySamples(project.read("docs/mcp.md"));
  await expectTypes(project);
  // The second speaks Spanish, which this project lacks.
  const files = ["server/mcp/tests/tools", "server/platform/tests/languages"];
  expect(await tool(project, "vitest", "run", "--maxWorkers=1", ...files)).toEqual(succeeds);
});

test("with only what they require, sso and scim build and work", async () => {
  rmSync(whole.root, { recursive: true });
  expect(await whole.create(".", "--features", "scim")).toEqual({
    isOk: true,
    output: expect.stringContaining("Adding sso, which your choice requires."),
  });
  expect(["orgs", "sso", "scim", "oauth"].map((it) => whole.has(`server/${it}`))).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(await whole.cruz("build")).toEqual(succeeds);
  const files = ["server/sso/tests/required", "server/scim/tests/organisation"];
  expect(await tool(whole, "vitest", "run", "--maxWorkers=1", ...files)).toEqual(succeeds);
});
