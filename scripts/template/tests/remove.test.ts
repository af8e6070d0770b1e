import { DatabaseSync } from "node:sqlite";
import { beforeAll, expect, test } from "vitest";
import {
  featuresIn,
  listFeatures,
  withRequired,
} from "../../../packages/cli/src/project/features.ts";
import { findUsers, removeFeature } from "../../../packages/cli/src/project/remove-feature.ts";
import { setSetting } from "../../../packages/cli/src/project/source.ts";
import {
  diffTrees,
  edit,
  filesIn,
  packageOf,
  readTree,
  textOf,
  writeTree,
} from "../../../packages/cli/src/project/tree.ts";
import {
  expectFormatted,
  expectLocked,
  expectMigrated,
  expectNothingUnused,
  expectTypes,
  reset,
  succeeds,
  tool,
} from "./checks.ts";
import { createProject } from "./project.ts";

const project = createProject();
const features = listFeatures(".");
const startAgain = () => reset(project, "start");
const needs = (one, other) => withRequired(features, [one]).includes(other);
let whole;

beforeAll(async () => {
  await project.create(".", "--features", "all");
  project.write(
    "cruz.config.ts",
    project.read("cruz.config.ts").replace(/^.*enabled: true.*\n/gm, ""),
  );
  await project.commit();
  await project.run("git", ["tag", "start"]);
  whole = readTree(project.root);
});

test("a dirty work tree and an unknown name are refused", async () => {
  expect((await project.cruz("features remove", "auth")).output).toContain("one of: admin,");
  project.write("notes.txt", "Unsaved");
  expect((await project.cruz("features remove", "oauth")).output).toContain("uncommitted changes");
  expect([project.has("server/oauth"), project.has("notes.txt")]).toEqual([true, true]);
});

/** Each goes before those that it requires. */
function without(tree, unwanted) {
  const rest = new Map(tree);
  for (const feature of withRequired(features, features).toReversed())
    if (unwanted.includes(feature)) removeFeature(rest, feature, { keepsTables: true });
  return rest;
}

test.each(features)("$name leaves nothing behind", (feature) => {
  const mine = new Map(whole);
  edit(mine, "cruz.config.ts", (text) => setSetting(text, feature.name, "enabled", "true"));
  const rest = without(
    mine,
    features.filter((it) => needs(it, feature)),
  );
  const paths = [`server/${feature.folder}`, feature.doc, ...feature.paths];
  expect(paths.flatMap((it) => filesIn(rest, it))).toEqual([]);
  expect(findUsers(rest, feature)).toEqual([]);
  // Tests have no types, so nothing else would find one that calls a procedure which has gone.
  const listed = new RegExp(`config\\.${feature.name}, \\{ (\\w+):`).exec(
    textOf(whole, `server/${feature.folder}/feature.ts`),
  );
  const routers = feature.name === "organizations" ? "org|invitation|member" : listed?.[1];
  const callsIt = new RegExp(`\\bapi\\s*\\.(${routers})\\b|\\bconfig: \\{ ${feature.name}:`);
  const tests = filesIn(rest, "server").filter((it) => it.endsWith(".test.ts"));
  expect(tests.filter((it) => callsIt.test(textOf(rest, it)))).toEqual([]);
  expect(textOf(rest, "cruz.config.ts")).toBe(textOf(whole, "cruz.config.ts"));
  const { dependencies, devDependencies } = packageOf(rest);
  const needed = featuresIn(rest).flatMap((it) => it.packages);
  for (const name of feature.packages)
    expect(name in { ...dependencies, ...devDependencies }, name).toBe(needed.includes(name));
});

/** A few sets in which each feature is without each other one at least once, unless it requires that. */
function chooseSets() {
  const pairs = features.flatMap((one) => features.map((other) => [one, other]));
  const subsets = features.reduce((all, it) => [...all, ...all.map((set) => [...set, it])], [[]]);
  const possible = subsets.filter((set) => withRequired(features, set).length === set.length);
  const sets = [];
  for (let left = pairs.filter(([one, other]) => !needs(one, other)); left.length > 0;) {
    const leftBy = (set) =>
      left.filter(([one, other]) => !set.includes(one) || set.includes(other));
    const counts = possible.map((set) => leftBy(set).length);
    sets.push(possible[counts.indexOf(Math.min(...counts))]);
    left = leftBy(sets.at(-1));
  }
  return sets.map((set) => ({ set, names: set.map((it) => it.folder).join() }));
}

// Or its `npm test` would fail before the owner has written a line.
test.each(chooseSets())(
  "with only $names, it type-checks and has nothing unused",
  async ({ set }) => {
    await startAgain();
    const rest = without(
      whole,
      features.filter((it) => !set.includes(it)),
    );
    writeTree(project.root, diffTrees(whole, rest));
    // `feature:remove` formats these, and `create`, which has no formatter, makes none.
    await tool(project, "oxfmt", "server/kept-tables");
    await expectFormatted(project);
    await expectTypes(project);
    await expectNothingUnused(project);
  },
);

test("each feature's count of users is a query that the database takes", () => {
  const database = new DatabaseSync(":memory:");
  database.exec(textOf(whole, "drizzle/0000_start.sql"));
  const queries = features.flatMap(({ loss }) => [
    loss?.count ?? [],
    loss?.logsIn ? `select count(*) as n from identities as person where ${loss.logsIn}` : [],
  ]);
  for (const query of queries.flat()) expect(database.prepare(query).get().n, query).toBe(0);
});

test("a loss is warned of, tables stay until they are dropped, and the owner's imports are named", async () => {
  await startAgain();
  for (const name of ["scim", "sso"]) {
    expect(await project.cruz("features remove", name)).toEqual({
      isOk: true,
      output: expect.stringMatching(/^(?![^]*still import)[^]*Warning:/),
    });
    await project.commit();
  }
  expect(project.read("package-lock.json")).not.toMatch(/scim2-parse-filter|node-saml/);
  await expectLocked(project);
  project.write("server/mine/roles.ts", 'export { can } from "../orgs/permissions.ts";\n');
  project.write("app/routes/mine.tsx", "export default () => null;\n");
  const page = 'index("routes/orgs/overview.tsx"),';
  project.write(
    "app/routes.ts",
    project
      .read("app/routes.ts")
      .replace(page, '$& route("mine", "routes/mine.tsx"),')
      .replace("own routes.\n", '$&await import("./routes/books/routes.ts"),\n'),
  );
  for (const name of ["list", "shared"])
    project.write(`app/routes/books/${name}.tsx`, "export default () => null;\n");
  project.write(
    "app/routes/books/routes.ts",
    `import { route } from "@react-router/dev/routes";
    export default {
      private: [route("books", "routes/books/list.tsx")],
      organization: [route("books", "routes/books/shared.tsx")],
    };`,
  );
  await project.commit();
  expect((await project.cruz("features remove", "organizations")).output).toMatch(
    /^(?![^]*Warning:)[^]*server\/mine\/roles\.ts[^]*need a new place.*\n {2}routes\/mine\.tsx\n {2}routes\/books\/shared\.tsx\n/,
  );
  await expectMigrated(project);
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
