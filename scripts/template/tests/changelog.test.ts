// upgrade-from-releases.test.ts has the steps that a project of an earlier release gets.
import { expect, test } from "vitest";
import { featuresIn } from "../../../packages/cli/src/project/features.ts";
import { readProjectName, setNames } from "../../../packages/cli/src/project/names.ts";
import { removeFeature } from "../../../packages/cli/src/project/remove-feature.ts";
import { render } from "../../../packages/cli/src/project/render.ts";
import { editPackage, readTree, textOf, toFile } from "../../../packages/cli/src/project/tree.ts";
import { createProject } from "./project.ts";
import { changed, planOnTrees } from "./upgrades.ts";

const scratch = createProject();
const COPY = "docs/template-changelog.md";
const OWN = "# Changelog\n\n## 9.0.0\n\n### Security\n\n- [Ours](docs/admin.md) <!-- admin -->\n";

test("a project gets the steps for its features, and none that were only reworded", async () => {
  const base = readTree(".");
  const isAdmin = (it) => it.name === "admin";
  const others = featuresIn(base).filter((it) => !isAdmin(it));
  const removed = Object.fromEntries(others.map(({ name, folder }) => [name, { folder }]));
  const mine = render(base, { name: "my-app", removed, languages: [] });
  expect(mine.has("CHANGELOG.md")).toBe(false);
  expect(textOf(mine, COPY)).not.toMatch(/\]\(docs\/|<!-- oauth -->/);
  mine.set("CHANGELOG.md", toFile(OWN));
  // From a registry, so that no tarball is built.
  editPackage(mine, (it) => void (it.devDependencies.cruz = "0.0.0"));
  const next = changed(base, {
    "CHANGELOG.md": (text) =>
      `${text.replace("\n## ", "\n## 90.0.0\n\n### Other changes\n\n- For admins. <!-- admin -->\n- For passkeys. <!-- passkeys -->\n$&")}- Reworded.\n`,
  });
  const { project, steps } = await planOnTrees(scratch, mine, base, next);
  expect(steps).toEqual(["## 90.0.0: Other changes\n\n- For admins."]);

  expect(textOf(project, COPY)).toContain("For admins.");
  removeFeature(project, featuresIn(project).find(isAdmin));
  setNames(project, readProjectName("other-name"));
  expect(textOf(project, COPY)).not.toContain("For admins.");
  expect(textOf(project, "CHANGELOG.md")).toBe(OWN);
});
