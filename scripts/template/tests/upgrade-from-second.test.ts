import { expect, test } from "vitest";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { createProject } from "./project.ts";
import { copyTemplate, SECOND_RELEASE } from "./template-repository.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };
const featuresOf = (root) => listFeatures(root).map((it) => it.name);

test("a project from the second release upgrades by its own command, and keeps every feature", async () => {
  const template = copyTemplate(project);
  await template.at(SECOND_RELEASE, async () => {
    template.run(process.execPath, "scripts/template/stash.js");
    await project.create(template.root);
  });
  const features = featuresOf(project.root);
  const command = ["scripts/upgrade.js", "--to", template.url];
  expect(await project.run(process.execPath, command)).toEqual(succeeds);
  expect(featuresOf(project.root)).toEqual(expect.arrayContaining(features));
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
  await project.commit();
  expect(await project.cruz("check")).toEqual(succeeds);
});
