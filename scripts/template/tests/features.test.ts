import { rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { withRequired } from "../../../packages/cli/src/project/features.ts";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { readTree } from "../../../packages/cli/src/project/tree.ts";
import { createProject } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";

const [project, whole] = [createProject(), createProject()];
const template = copyTemplate(project);
const features = listFeatures(".");
const succeeds = { isOk: true, output: expect.anything() };
const fails = (text) => ({ isOk: false, output: expect.stringContaining(text) });

const add = (...args) => project.run(process.execPath, ["scripts/feature-add.js", ...args]);
const status = async () => (await project.run("git", ["status", "--short"])).output;
const edit = (file, change) => project.write(file, change(project.read(file)));

function create(choice) {
  rmSync(project.root, { recursive: true, force: true });
  return project.create(template.root, "--features", choice);
}

function filesOf({ root }) {
  const files = [...readTree(root)].filter(([file]) => !file.startsWith("drizzle/"));
  return Object.fromEntries(files.map(([file, { bytes }]) => [file, String(bytes)]));
}

function schemaOf({ root }) {
  const database = new DatabaseSync(":memory:");
  for (const [file, { bytes }] of [...readTree(root)].toSorted(([a], [b]) => a.localeCompare(b)))
    if (/^drizzle\/.*\.sql$/.test(file)) database.exec(String(bytes));
  return database.prepare("select name, sql from sqlite_master order by name").all();
}

test("an unknown name lists the real ones, and creates nothing", async () => {
  expect(await create("passkeys,billing")).toEqual(fails("twoFactor"));
  expect(project.has(".")).toBe(false);
});

test("a project with no features has no trace of them, and is sound", async () => {
  await create("none");
  const names =
    /passkey|organi[sz]a|two.?factor|magic.?link|turnstile|oauth|email.?code|\bmcp|\bsso\b|saml|scim/i;
  const files = Object.entries(filesOf(project));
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
  expect(JSON.stringify(schemaOf(project))).not.toMatch(/passkeys|memberships|api_keys/);
  expect(await project.cruz("check")).toEqual(succeeds);
  expect(await project.run("node_modules/.bin/knip", [])).toEqual({ isOk: true, output: "" });
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
});

// Or its `npm test` would fail before the owner has written a line.
test.each(features)("a project with only $name has nothing that is unused", async ({ name }) => {
  await create(name);
  expect(await project.run("node_modules/.bin/react-router", ["typegen"])).toEqual(succeeds);
  expect(await project.run("node_modules/.bin/knip", [])).toEqual({ isOk: true, output: "" });
});

test("adding every feature, one at a time, gives the project that has them all", async () => {
  await create("none");
  await whole.create(template.root, "--features", "all");
  // With the formatter, which any project that has been started has.
  for (const { name } of withRequired(features, features)) {
    expect(await add(name)).toEqual(succeeds);
    await project.commit();
  }
  expect(filesOf(project)).toEqual(filesOf(whole));
  expect(schemaOf(project)).toEqual(schemaOf(whole));
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
});

test("a renamed project with its own table and a user takes two features, which that user uses", async () => {
  await create("none");
  await project.run(process.execPath, ["scripts/rename.js", "Acme Notes"]);
  edit(
    "server/profile/schema.ts",
    (text) =>
      `${text}\nexport const notes = sqliteTable("notes", { id: text("id").primaryKey() });\n`,
  );
  edit("server/app.ts", (text) => `// Mine.\n${text}`);
  await project.cruz("db generate", "--name", "notes");
  await project.commit();

  let [server, token] = [await project.serve("dev"), ""];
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
  await expect.poll(mail, { timeout: 20_000 }).toContain("verify-email/");
  await call("auth.verifyEmail", { token: /verify-email\/([\w.-]+)/.exec(await mail())[1] });
  await server.stop();

  expect(await add("twoFactor", "organizations")).toEqual(succeeds);
  expect(project.read("server/app.ts")).toContain("// Mine.");
  expect(await project.cruz("check")).toEqual(succeeds);
  server = await project.serve("dev");
  const phone = new TOTP({ secret: (await call("twoFactor.begin")).secret });
  expect(await call("twoFactor.confirm", { code: phone.generate() })).toHaveProperty(
    "recoveryCodes",
  );
  expect(await call("org.create", { name: "Acme" })).toMatchObject({ name: "Acme" });
  await server.stop();
});

test("a removed feature comes back onto its kept tables, or with new ones", async () => {
  await create("passkeys");
  const [files, schema] = [filesOf(project), schemaOf(project)];
  for (const flags of [[], ["--drop-tables"]]) {
    expect(await project.cruz("features remove", "passkeys", ...flags)).toEqual(succeeds);
    await project.commit();
    expect(await add("passkeys")).toEqual(succeeds);
    expect((await status()).includes("drizzle/")).toBe(flags.length > 0);
    expect([filesOf(project), schemaOf(project)]).toEqual([files, schema]);
    await project.commit();
  }
});

test("a failure changes nothing, and says why", async () => {
  await create("none");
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
  expect(await status()).toBe("");
});

test("the owner's own file in a feature's folder is never taken for the feature, or joined to it", async () => {
  await create("none");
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
  await create("none");
  edit(".gitignore", (text) => `${text}docs/admin.md\n`);
  await project.commit();
  project.write("docs/admin.md", "Precious");
  const result = await add("admin");
  expect(project.read("docs/admin.md")).toBe("Precious");
  expect(result).toEqual(fails("adds docs/admin.md"));
  expect(await status()).toBe("");
});

test("a feature that was deleted by hand comes back whole", async () => {
  await create("passkeys");
  const [files, schema] = [filesOf(project), schemaOf(project)];
  await project.run("git", ["rm", "-r", "server/passkeys", "app/routes/passkeys"]);
  await project.commit();
  expect(await add("passkeys")).toEqual(succeeds);
  expect([filesOf(project), schemaOf(project)]).toEqual([files, schema]);
});

test("with no other feature, mcp passes its tests, and the doc page's tool compiles", async () => {
  await create("none");
  expect(await add("mcp")).toEqual(succeeds);
  project.applySamples(project.read("docs/mcp.md"));
  expect(await project.run("node_modules/.bin/react-router", ["typegen"])).toEqual(succeeds);
  expect(await project.run("node_modules/.bin/tsc", [])).toEqual(succeeds);
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "server/mcp"];
  expect(await project.run(process.execPath, vitest)).toEqual(succeeds);
});

test("with only what they require, sso and scim pass their tests", async () => {
  await create("scim");
  expect(["orgs", "sso", "scim", "oauth"].map((it) => project.has(`server/${it}`))).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  expect(await project.cruz("build")).toEqual(succeeds);
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "server/sso", "server/scim"];
  expect(await project.run(process.execPath, vitest)).toEqual(succeeds);
});
