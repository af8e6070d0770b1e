// A made-up later release that moves and renames code, which only its own upgrader knows about.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { createProject } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";
import { addTableIn, succeeds, toolsFor, withLastLine, withVersion } from "./upgrades.ts";

const project = createProject();
const { git, status, edit, resetTo, runWithNpm } = toolsFor(project);
const [LISTENER, MOVED] = ["server/profile/create-profile.ts", "server/people/sign-up/welcome.ts"];
const [NAMES, INITIALS] = ["server/profile/names.ts", "server/people/initials.ts"];
const [PAGE, MOVED_PAGE] = ["app/routes/dashboard.tsx", "app/routes/start.tsx"];
const NAME =
  "export type Name = string;\nexport const shout = (name: Name): string => name.toUpperCase();\n";
const INITIAL = "export const initialOf = (name: string): string => name.charAt(0);\n";
const MOVES = [
  { from: LISTENER, to: MOVED },
  { from: PAGE, to: MOVED_PAGE },
  { from: NAMES, names: { shout: "toCapitals", Name: "FullName" } },
  { from: NAMES, to: INITIALS, names: { initialOf: "initialOf" } },
];
const REWRITTEN = `import type { IdentityCreatedEvent as SignUp } from "../../auth/events.ts";
import type { Container as Services } from "../../platform/container.ts";
import * as tables from "../../profile/schema.ts";

export async function createProfile(signUp: SignUp, services: Services): Promise<void> {
  const row = { userId: signUp.identityId, name: signUp.initialName };
  await services.db.insert(tables.profiles).values(row).onConflictDoNothing();
}
`;
const OWN = `import { initialOf, type Name, shout } from "#server/profile/names.ts";
import type { createProfile } from "../profile/create-profile.ts";

export { greeting } from "#server/profile/create-profile.ts";
export { shout } from "../profile/names.ts";
export type Listener = typeof createProfile;
export const badge = (name: Name): string => shout(initialOf(name));
export const { greeting: later } = await import("../profile/create-profile.ts");
`;
const OWN_AFTER = `import { type FullName, toCapitals } from "#server/profile/names.ts";
import { initialOf } from "#server/people/initials.ts";
import type { createProfile } from "../people/sign-up/welcome.ts";

export { greeting } from "#server/people/sign-up/welcome.ts";
export { toCapitals as shout } from "../profile/names.ts";
export type Listener = typeof createProfile;
export const badge = (name: FullName): string => toCapitals(initialOf(name));
export const { greeting: later } = await import("../people/sign-up/welcome.ts");
`;
let template, tarball;

const upgrade = (...args) => project.run("npm", ["run", "upgrade", "--", ...args]);
const inProject = (...parts) => path.join(project.root, ...parts);
const hashOf = (file, kind, encoding) =>
  createHash(kind)
    .update(readFileSync(inProject(file)))
    .digest(encoding);

/** As `npm ci` would leave it, with the project's own `cruz` and this checkout's other packages. */
function install() {
  rmSync(inProject("node_modules"), { recursive: true, force: true });
  mkdirSync(inProject("node_modules/cruz"), { recursive: true });
  for (const name of readdirSync("node_modules").filter((it) => !/^(cruz$|\.(?!bin$))/.test(it)))
    symlinkSync(path.resolve("node_modules", name), inProject("node_modules", name), "junction");
  const own = inProject("vendor", readdirSync(inProject("vendor"))[0]);
  template.run("tar", "-xzf", own, "--strip-components=1", "-C", inProject("node_modules/cruz"));
  project.write("node_modules/.installed", hashOf("package-lock.json", "sha256", "hex"));
}

function releaseRedesign() {
  template.run("git", "rm", LISTENER);
  template.run("git", "mv", PAGE, MOVED_PAGE);
  addTableIn(template.root, "profile", "nicknames");
  const relink = (text) => text.replace("profile/create-profile.ts", "people/sign-up/welcome.ts");
  template.release({
    [MOVED]: () => REWRITTEN,
    "server/listeners.ts": relink,
    "test/round-trips.test.ts": relink,
    [MOVED_PAGE]: (text) => text.replace("+types/dashboard", "+types/start"),
    "app/routes.ts": (text) => text.replace("routes/dashboard.tsx", "routes/start.tsx"),
    [NAMES]: () => NAME.replace("shout", "toCapitals").replaceAll("Name", "FullName"),
    [INITIALS]: () => INITIAL,
    "package.json": withVersion("9.0.0"),
    "packages/cli/src/upgrade/moves.ts": (text) =>
      `${text}MOVES.push(...${JSON.stringify(MOVES)});\n`,
  });
}

beforeAll(async () => {
  template = copyTemplate(project);
  template.lendTools();
  template.release({ [NAMES]: () => NAME + INITIAL });
  const first = template.pack();
  const command = [template.unpack(first), "my-app", "--features", "none"];
  expect(await project.run(process.execPath, command, { cwd: project.parent })).toEqual(succeeds);
  expect(JSON.parse(project.read("package.json")).template.source).toBe(first);
  rmSync(first);

  edit(LISTENER, (text) => `${text}\nexport const greeting = "Hello";\n`);
  project.write("server/own/badge.ts", OWN);
  edit("app/routes.ts", (text) =>
    text.replace(
      '  route("auth/restore"',
      '  route("welcome", "routes/dashboard.tsx", { id: "welcome" }),\n$&',
    ),
  );
  addTableIn(project.root, "auth", "own");
  await project.commit();
  await git("tag", "edited");
  template.release({ "server/app.ts": withLastLine("Small") });
  template.run("git", "tag", "small");
  releaseRedesign();
  tarball = template.pack();
}, 300_000);

beforeEach(async () => {
  await resetTo("edited");
  install();
});

async function expectRedesign(result) {
  expect(result).toEqual({
    isOk: true,
    output: expect.stringContaining(`moved ${LISTENER} to ${MOVED}, and your edits`),
  });
  expect(project.read(MOVED)).toBe(`${REWRITTEN}\nexport const greeting = "Hello";\n`);
  expect([LISTENER, PAGE].filter(project.has)).toEqual([]);
  expect(project.read("server/own/badge.ts").split("\n").toSorted()).toEqual(
    OWN_AFTER.split("\n").toSorted(),
  );
  expect(project.read("app/routes.ts")).toContain('route("welcome", "routes/start.tsx"');
  expect(readdirSync(inProject("drizzle"))).toEqual([
    "0000_start.sql",
    "0001_auth_own.sql",
    "0002_profile_nicknames.sql",
    "meta",
  ]);
  expect(await git("diff", "--name-only", "drizzle")).toBe("drizzle/meta/_journal.json\n");

  const vendored = readdirSync(inProject("vendor")).map((it) => `vendor/${it}`);
  expect(vendored).toEqual([expect.stringMatching(/^vendor\/cruz-9\.0\.0-\w+\.tgz$/)]);
  expect(JSON.parse(project.read("package-lock.json")).packages["node_modules/cruz"]).toMatchObject(
    {
      version: "9.0.0",
      resolved: `file:${vendored[0]}`,
      integrity: `sha512-${hashOf(vendored[0], "sha512", "base64")}`,
    },
  );
  expect(await project.run("npm", ["ls", "--package-lock-only"])).toEqual(succeeds);
}

test("a project made from a tarball that is gone upgrades with its own commands, if those are the same", async () => {
  const result = await upgrade("--to", `${template.root}#small`);
  expect([result, result.output.includes("upgrader")]).toEqual([succeeds, false]);
  expect((await status()).replace(/^.. vendor\/.*\n/gm, "")).toBe(
    " M package-lock.json\n M package.json\n M server/app.ts\n",
  );
});

test("the upgrader in a release's tarball carries the owner's code through its redesign", async () => {
  await expectRedesign(await upgrade("--to", tarball));
  await project.commit();
  install();
  expect((await project.run("npm", ["run", "db:generate"])).output).toContain("No schema changes");
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);
  expect((await upgrade()).output).toContain("nothing new");
});

test("so does the one in its repository, which is only source", async () => {
  await expectRedesign(await upgrade("--to", template.url));
  expect(JSON.parse(project.read("package.json")).template).toMatchObject({
    source: template.root,
    commit: template.run("git", "rev-parse", "HEAD"),
  });
});

test("a dry run and Ctrl-C reach that upgrader, and change nothing", async () => {
  expect([(await upgrade("--to", tarball, "--dry-run")).output, await status()]).toEqual([
    expect.stringContaining(`moved ${LISTENER} to ${MOVED}`),
    "",
  ]);
  const code = await runWithNpm("sleep 60", ["scripts/run.js", "upgrade", "--to", tarball], () =>
    expect(project.has(MOVED)).toBe(true),
  );
  expect([code > 0, await status(), project.has("server/people")]).toEqual([true, "", false]);
});
