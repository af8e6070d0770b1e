import { rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { fails, succeeds } from "./checks.ts";
import { createProject, CRUZ } from "./project.ts";
import { copyTemplate } from "./template-repository.ts";

const project = createProject();
const template = copyTemplate(project);
const SWITCHED_ON = "greeter: { enabled: true }";

const has = (...folders) => folders.map((it) => project.has(`server/${it}`));

const list = (name, file) => (text) =>
  `import { ${name} } from "./greeter/${file}.ts";\n${text.replace("] as const", `  ${name},\n$&`)}`;

function create(...flags) {
  rmSync(project.root, { recursive: true, force: true });
  return project.create(template.root, ...flags);
}

beforeAll(() => {
  template.lendTools();
  template.release({
    "docs/greeter.md": () => "# Greeter\n",
    "server/greeter/feature.json": () =>
      JSON.stringify({
        name: "greeter",
        summary: "Says hello",
        doc: "docs/greeter.md",
        entries: ["greeterFeature", "greeterSettings"],
        requires: ["passkeys"],
        optIn: true,
      }),
    "server/greeter/feature.ts": () =>
      'console.log("Hello from the greeter");\nexport const greeterFeature = () => ({});\n',
    "server/greeter/settings.ts": () =>
      `import { optIn, section } from "../platform/config/fields.ts";
      export const greeterSettings = { sections: { greeter: section({ enabled: optIn }) } };`,
    "server/features.ts": list("greeterFeature", "feature"),
    "server/settings.ts": list("greeterSettings", "settings"),
    "server/session-data.ts": (text) =>
      text.replace(
        "    user: {\n",
        '$&      identityProvider: lookUp(profiles.name, eq(profiles.name, "A line of the owner\'s")),\n',
      ),
  });
});

test("a plain clone bundles it only in its tests, and cuts none of the owner's lines", async () => {
  async function isBundled(env) {
    const options = { cwd: template.root, env: { ...project.env, TEST_OPT_INS: "", ...env } };
    expect(await project.run(process.execPath, [CRUZ, "build"], options)).toEqual(succeeds);
    return (await project.run("grep", ["-r", "Hello from the greeter", "build/server"], options))
      .isOk;
  }
  expect(await isBundled()).toBe(false);
  const traces = [
    "--exclude=*.map",
    "-rlE",
    "mcp_grants|connectedApp[^:]|modelcontextprotocol|sso_links|auth/sso|SAML|scim_users|scim/v2|SKIP_APP_RULES|SIGN_UP_EXEMPT",
    `${template.root}/build`,
  ];
  expect(await project.run("grep", traces, { cwd: "." })).toEqual({ isOk: false, output: "" });
  const own = ["--exclude=*.map", "-rl", "A line of the owner's", `${template.root}/build/server`];
  expect(await project.run("grep", own, { cwd: "." })).toEqual(succeeds);
  expect(await isBundled({ TEST_OPT_INS: "true" })).toBe(true);
});

test.each(["all", "greeter"])("--features %s brings it in, switched on", async (choice) => {
  await create("--features", choice);
  expect(has("greeter", "passkeys")).toEqual([true, true]);
  expect(project.read("cruz.config.ts")).toContain(SWITCHED_ON);
});

test("without a choice, a project gets every other feature", async () => {
  await create();
  expect(has("greeter", "passkeys", "orgs")).toEqual([false, true, true]);
});

test("adding it offers what it requires, and removing that names it", async () => {
  await create("--features", "none");
  expect(await project.cruz("features add", "greeter")).toEqual(
    fails("feature:add -- passkeys greeter"),
  );
  expect(await project.cruz("features add", "passkeys", "greeter")).toEqual(succeeds);
  expect(project.read("cruz.config.ts")).toContain(SWITCHED_ON);
  await project.commit();
  expect(await project.cruz("features add", "greeter")).toEqual(fails("already"));
  expect(await project.cruz("features remove", "passkeys")).toEqual(fails("needed by greeter"));
});

test("an upgrade keeps the chosen set, and mentions a new feature", async () => {
  await template.at("now", () => create("--features", "twoFactor"));
  const { isOk, output } = await project.cruz("upgrade");
  expect({ isOk, output }).toEqual(succeeds);
  expect(output).toContain("feature:add -- greeter");
  expect(has("greeter", "orgs", "two-factor")).toEqual([false, false, true]);
  expect(project.read("server/features.ts") + project.read("package.json")).not.toContain(
    "greeter",
  );
});
