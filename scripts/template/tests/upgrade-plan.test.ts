// Upgrades of a project that takes `cruz` from a registry, planned on trees.
import { expect, test } from "vitest";
import { lastSnapshot, snapshotOf } from "../../../packages/cli/src/project/migrations.ts";
import { render } from "../../../packages/cli/src/project/render.ts";
import {
  diffTrees,
  editPackage,
  filesIn,
  packageOf,
  readTree,
  textOf,
  toJsonFile,
} from "../../../packages/cli/src/project/tree.ts";
import { findBase } from "../../../packages/cli/src/upgrade/find-base.ts";
import { createProject } from "./project.ts";
import {
  addTable,
  changed,
  planOnTrees,
  withFirstLine,
  withLastLine,
  withVersion,
} from "./upgrades.ts";

const scratch = createProject();
const FILE = "server/profile/feature.ts";
const base = readTree(".");
const { version } = packageOf(base);
const project = render(base, { name: "my-app", removed: {}, languages: [] });
editPackage(project, (it) => {
  it.devDependencies.cruz = version;
  it.template = { name: "cruz-starter", version };
});

const plan = (mine, next) => planOnTrees(scratch, mine, base, next);

function moved(tree, files, rename) {
  const copy = new Map(tree);
  for (const file of files) copy.set(rename(file), tree.get(file)).delete(file);
  return copy;
}

test("a version that changes only the commands changes only package.json, and adds no tarball", async () => {
  expect(await plan(project, base)).toBeUndefined();
  const next = changed(base, { "package.json": withVersion("9.0.0") });
  const { project: after } = await plan(project, next);
  expect([...diffTrees(project, after).keys()].filter((it) => it !== "package-lock.json")).toEqual([
    "package.json",
  ]);
  expect(packageOf(after).devDependencies.cruz).toBe("9.0.0");
});

test("the installed package is the base, unless it was updated without the project", async () => {
  const find = (tree) =>
    findBase({ fromPackage: () => ({ tree, isExact: true }) }, project, { record: {} });
  expect((await find(base)).tree).toBe(base);
  await expect(find(changed(base, { "package.json": withVersion("9.0.0") }))).rejects.toThrow(
    "--from",
  );
});

test("a table or column of one name stops it", async () => {
  const [mine, next] = [project, base].map((tree, side) => {
    const copy = new Map(tree);
    addTable(copy, ["profile", "orgs"][side], "teams");
    const snapshot = lastSnapshot(copy);
    snapshot.tables.organizations.columns.plan = { name: "plan", type: "text" };
    const last = [...copy.keys()].find((it) => it.endsWith("_teams.sql"));
    return copy.set(snapshotOf(last.slice("drizzle/".length)), toJsonFile(snapshot));
  });
  await expect(plan(mine, next)).rejects.toThrow(
    /column named organizations\.plan[^]*table named teams/,
  );
});

test("edits and deletions follow the files that the template moves, though no table lists them", async () => {
  const [clashing, deleted] = ["server/profile/router.ts", "server/profile/create-profile.ts"];
  const to = (file) => file.replace("profile/", "profile/my-");
  const mine = changed(project, {
    [FILE]: withFirstLine("Mine"),
    [clashing]: withFirstLine("Mine"),
    [deleted]: null,
  });
  const next = changed(moved(base, [FILE, clashing, deleted], to), {
    [to(FILE)]: withLastLine("Theirs"),
    [to(clashing)]: withFirstLine("Theirs"),
    "server/profile/new.ts": () => "New",
  });
  const { project: after, conflicts, notes } = await plan(mine, next);
  expect(conflicts).toEqual([to(clashing)]);
  expect(textOf(after, to(FILE))).toMatch(/^\/\/ Mine\n[^]*\/\/ Theirs\n$/);
  expect(
    [FILE, clashing, to(deleted), "server/profile/new.ts"].filter((it) => after.has(it)),
  ).toEqual(["server/profile/new.ts"]);
  expect(notes.join()).toContain(`moved ${FILE} to ${to(FILE)}`);
});

test("a feature stays when the template renames its folder", async () => {
  const next = moved(base, filesIn(base, "server/passkeys"), (it) =>
    it.replace("passkeys/", "webauthn/"),
  );
  const { project: after, notes } = await plan(project, next);
  expect(filesIn(after, "server/webauthn").length).toBe(filesIn(project, "server/passkeys").length);
  expect(filesIn(after, "server/passkeys")).toEqual([]);
  expect(notes.join()).not.toContain("new feature");
});

test("lines that both sides add to .gitignore all stay", async () => {
  const adding = (line) => ({ ".gitignore": (text) => `${text}${line}\n` });
  const result = await plan(changed(project, adding("mine/")), changed(base, adding("theirs/")));
  expect([result.conflicts, textOf(result.project, ".gitignore")]).toEqual([
    [],
    expect.stringMatching(/theirs\/\nmine\/\n$/),
  ]);
});
