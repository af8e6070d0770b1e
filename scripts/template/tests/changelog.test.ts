import { rmSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { createProject } from "./project.ts";
import { copyTemplate, SECOND_RELEASE, THIRD_RELEASE } from "./template-repository.ts";

const project = createProject();
const template = copyTemplate(project);
const COPY = "docs/template-changelog.md";
const OWN = "# Changelog\n\n## 9.0.0\n\n### Security\n\n- [Ours](docs/admin.md) <!-- admin -->\n";
const headingsIn = ({ output }) => output.match(/^## .*/gm);
const upgrade = (script, ...args) =>
  project.run(process.execPath, [script, "--to", template.url, ...args]);

async function createAt(release, ...flags) {
  await template.at(release, async () => {
    template.run(process.execPath, "scripts/template/stash.js");
    await project.create(template.root, ...flags);
  });
  expect(project.has("CHANGELOG.md")).toBe(false);
  project.write("CHANGELOG.md", OWN);
  await project.commit();
}

beforeEach(() => {
  template.run("git", "reset", "--hard", "now");
  rmSync(project.root, { recursive: true, force: true });
});

test.each([SECOND_RELEASE, THIRD_RELEASE])(
  "the command of a project from %s leads to the steps, and leaves the owner's changelog",
  async (release) => {
    await createAt(release);
    const { isOk, output } = await upgrade("scripts/upgrade.js");
    expect([isOk, output]).toEqual([true, expect.stringContaining(COPY)]);
    expect(project.read(COPY)).toMatch(/^## 0\.4\.0$[^]*^## 0\.3\.0$/m);
    expect(project.read("CHANGELOG.md")).toBe(OWN);
  },
);

test("an upgrade prints the versions that it crosses, security first, also in a dry run", async () => {
  await createAt(SECOND_RELEASE);
  const bin = `${template.root}/scripts/template/create.js`;
  const headings = headingsIn(await upgrade(bin, "--upgrade", "--dry-run"));
  expect(headings.filter((it) => /0\.[234]\.0/.test(it))).toEqual([
    "## 0.3.0: Security",
    "## 0.4.0: Security",
    "## 0.3.0: Other changes",
    "## 0.4.0: Other changes",
  ]);
});

test("a project gets the steps for its features, and none that were only reworded", async () => {
  await createAt("now", "--features", "admin");
  expect(project.read(COPY)).not.toMatch(/\]\(docs\/|<!-- oauth -->/);
  template.release({
    "CHANGELOG.md": (text) =>
      `${text.replace("\n## ", "\n## 90.0.0\n\n### Other changes\n\n- For admins. <!-- admin -->\n- For passkeys. <!-- passkeys -->\n$&")}- Reworded.\n`,
  });
  const { output } = await upgrade("scripts/upgrade.js");
  expect(output.split("or do:\n\n")[1]).toBe("## 90.0.0: Other changes\n\n- For admins.\n");

  await project.commit();
  expect((await project.cruz("features remove", "admin")).isOk).toBe(true);
  await project.run(process.execPath, ["scripts/rename.js", "other-name"]);
  expect(project.read(COPY)).not.toContain("For admins.");
  expect(project.read("CHANGELOG.md")).toBe(OWN);
});
