import { beforeAll, expect, test } from "vitest";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { createProject } from "./project.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };
const startAgain = () => project.run("sh", ["-c", "git reset --hard start && git clean -fd"]);

beforeAll(async () => {
  await project.create(".", "--features", "all");
  project.write(
    "cruz.config.ts",
    project.read("cruz.config.ts").replace(/^.*enabled: true.*\n/gm, ""),
  );
  await project.commit();
  await project.run("git", ["tag", "start"]);
});

test("a dirty work tree and an unknown name are refused", async () => {
  expect((await project.cruz("features remove", "auth")).output).toContain("one of: admin,");
  project.write("notes.txt", "Unsaved");
  expect((await project.cruz("features remove", "oauth")).output).toContain("uncommitted changes");
  expect([project.has("server/oauth"), project.has("notes.txt")]).toEqual([true, true]);
});

async function removeDependents(name) {
  for (const it of listFeatures(".").filter(({ requires }) => requires.includes(name))) {
    await removeDependents(it.name);
    expect(await project.cruz("features remove", it.name)).toEqual(succeeds);
    await project.commit();
  }
}

test.each(listFeatures("."))("without $name, the app type-checks and builds", async (feature) => {
  await startAgain();
  await removeDependents(feature.name);
  const config = project.read("cruz.config.ts");
  project.write(
    "cruz.config.ts",
    config.replace("  app:", `  ${feature.name}: { enabled: true },\n  app:`),
  );
  await project.commit();
  const { isOk, output } = await project.cruz("features remove", feature.name);
  expect({ isOk, output }).toEqual(succeeds);
  expect([output.includes("Warning:"), output.includes("still import")]).toEqual([
    !!feature.loss,
    false,
  ]);
  expect([`server/${feature.folder}`, feature.doc].filter(project.has)).toEqual([]);
  expect(project.read("cruz.config.ts")).toBe(config);
  const locked = JSON.stringify(JSON.parse(project.read("package-lock.json")).packages[""]);
  const needed = listFeatures(project.root).flatMap((it) => it.packages);
  for (const name of feature.packages)
    expect(locked.includes(`"${name}"`), name).toBe(needed.includes(name));
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  expect(await project.cruz("build")).toEqual(succeeds);
});

test("tables stay until they are dropped, and the owner's imports are named", async () => {
  await startAgain();
  await removeDependents("organizations");
  project.write("server/mine/roles.ts", 'export { can } from "../orgs/permissions.ts";\n');
  project.write("app/routes/mine.tsx", "export default () => null;\n");
  const page = 'index("routes/orgs/overview.tsx"),';
  project.write(
    "app/routes.ts",
    project.read("app/routes.ts").replace(page, '$& route("mine", "routes/mine.tsx"),'),
  );
  await project.commit();
  expect((await project.cruz("features remove", "organizations")).output).toMatch(
    /server\/mine\/roles\.ts[^]*need a new place.*\n {2}routes\/mine\.tsx\n/,
  );
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
  await project.commit();
  expect(
    (await project.cruz("features remove", "organizations", "--drop-tables")).output,
  ).toContain("Drop those first");
  for (const name of ["scim", "sso"]) {
    expect(await project.cruz("features remove", name, "--drop-tables")).toEqual(succeeds);
    await project.commit();
  }
  expect(await project.cruz("features remove", "organizations", "--drop-tables")).toEqual(succeeds);
  expect((await project.run("sh", ["-c", "cat drizzle/*drop_orgs.sql"])).output).toContain(
    "DROP TABLE `memberships`",
  );
  expect(await project.cruz("db migrate")).toEqual(succeeds);
});

test("only users who are left with no login method are counted", async () => {
  await startAgain();
  await project.cruz("db migrate");
  const users = {
    bare: null,
    password: "$2b$",
    old: "old:x",
    key: null,
    both: null,
    google: null,
    stale: null,
  };
  const statements = [
    ...Object.entries(users).map(
      ([id, hash]) =>
        `insert into identities (id, email, password_hash, security_stamp, created_at) values ('${id}', '${id}', ${hash && `'${hash}'`}, '', 1)`,
    ),
    ...["password", "old", "key", "both", "google", "stale"].map(
      (id) =>
        `insert into passkeys (id, user_id, name, public_key, transports, counter, created_at) values ('${id}', '${id}', '', '', '[]', 0, 1)`,
    ),
    "delete from passkeys where id = 'google'",
    ...Object.entries({
      both: "accounts.google.com",
      google: "accounts.google.com",
      stale: "gone.example",
    }).map(
      ([id, host]) =>
        `insert into oauth_links (issuer, subject, user_id, created_at) values ('https://${host}', '${id}', '${id}', 1)`,
    ),
  ];
  await project.run(process.execPath, [
    "node_modules/wrangler/bin/wrangler.js",
    "d1",
    "execute",
    "DB",
    "--local",
    "--command",
    statements.join(";"),
  ]);
  project.write(".dev.vars", "GOOGLE_CLIENT_ID=a\nGOOGLE_CLIENT_SECRET=b");
  async function count(name, ...off) {
    await startAgain();
    const switches = off.map((it) => `${it}: { enabled: false },`).join("");
    project.write(
      "cruz.config.ts",
      project.read("cruz.config.ts").replace("app:", `${switches} app:`),
    );
    await project.commit();
    const { output } = await project.cruz("features remove", name);
    return /no login method in.*: (\d+)/.exec(output)?.[1] ?? output;
  }
  expect(await count("magicLinks")).toBe("0");
  expect(await count("magicLinks", "emailCodes")).toBe("1");
  expect(await count("passkeys", "emailCodes", "magicLinks")).toBe("2");
  expect(await count("passkeys", "emailCodes", "magicLinks", "oauth", "oldPasswords")).toBe("4");
});
