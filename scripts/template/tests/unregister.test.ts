import { expect, test } from "vitest";
import { featureSettings } from "#server/settings.ts";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { switchOn } from "../../../packages/cli/src/project/source.ts";
import { unregister } from "../../../packages/cli/src/project/unregister.ts";
import { read } from "./markdown.ts";

const features = listFeatures(".");
const withoutFeatures = (text, file) =>
  features.reduce((rest, feature) => unregister(rest, file, feature), text);

test.each([
  ["server/session-data.ts", "    user: {\n", "      identityProvider: lookUp(profiles.name),\n"],
  ["server/session-data.ts", "    user: {\n", "      isAdmin: isBoss(config),\n"],
  ["server/session-data.ts", "    user: {\n", "      links: pick({ github: 1, admin: 2 }),\n"],
  ["server/app.ts", "    extensions: [\n", "      ...issuers,\n      // ...adminFeature, later\n"],
  ["server/env.ts", "  variables: {\n", '    NOTE: z.string().default("a, oauth: b"),\n'],
  ["server/router.ts", "  return router({\n", "    ...whenEnabled(config.admin, { mine }),\n"],
  [
    "app/routes.ts",
    "privateRoutes = [\n",
    '  ...whenEnabled(config.admin, route("a", "a.tsx")),\n',
  ],
  ["cruz.config.ts", "defineConfig({\n", "  features: [notes.set({ admin: 1, passkeys: 2 })],\n"],
  [
    "cruz.config.ts",
    "their defaults.\n",
    "const roles = {\n  admin: [],\n  memberships: [],\n};\n",
  ],
  ["server/features.ts", "features = [\n", "  notesFeature,\n  // adminFeature, later\n"],
  ["server/settings.ts", "featureSettings = [\n", "  githubSettings,\n"],
  ["test/start-services.ts", "services = {\n", "    github: await startMyGithub(),\n"],
])("in %s, removing features keeps an owner's line (%#)", (file, anchor, line) => {
  const add = (text) => text.replace(anchor, () => anchor + line);
  expect(read(file)).toContain(anchor);
  expect(withoutFeatures(add(read(file)), file)).toBe(add(withoutFeatures(read(file), file)));
});

test("a feature's lines go, and an import that the owner's line uses stays", () => {
  const file = "server/features.ts";
  const rest = withoutFeatures(`${read(file)}export const mine = wrap(adminFeature);\n`, file);
  expect(rest.match(/^ {2}\w+(?=,)/gm)).toEqual(["  selfTestFeature", "  accountFeature"]);
  expect(rest.match(/(?<=from "\.\/)[\w-]+/g)).toEqual(["account", "admin", "self-test"]);
  expect(rest).toContain("wrap(adminFeature)");
});

test("the lines of a feature that is wired by hand go too", () => {
  const notes = { name: "notes", folder: "notes", entries: ["notesFeature"], paths: [] };
  const text = read("server/app.ts");
  const wired = `import { notesFeature } from "./notes/feature.ts";\n${text.replace("      ...listeners,\n", "$&      ...notesFeature,\n")}`;
  expect(unregister(wired, "server/app.ts", notes)).toBe(text);
});

test("a feature's settings go from cruz.config.ts, and its feature.json names them all", () => {
  const text =
    "defineConfig({\n  admin: {},\n  quotas: {\n    apiKeys: 1,\n    mine: 2,\n  },\n});";
  expect(withoutFeatures(text, "cruz.config.ts")).toBe(
    "defineConfig({\n  quotas: {\n    mine: 2,\n  },\n});",
  );
  for (const { name, folder, entries } of features) {
    const settings = featureSettings.find((it) => name in it.sections);
    const shared = ["throttle", "quotas"].flatMap((section) =>
      Object.keys(settings[section] ?? {}).map((key) => `${section}.${key}`),
    );
    expect(
      entries.filter((it) => it.includes(".")),
      folder,
    ).toEqual(shared);
  }
});

test.each([
  ["", "sso: { enabled: true },"],
  ["sso: { enabled: false },", "sso: { enabled: true },"],
  ["sso: { loginsPerMinute: 1 },", "sso: { enabled: true, loginsPerMinute: 1 },"],
])("switching a feature on edits only its own setting (%#)", (before, after) => {
  const own = "features: [notes.set({\n  sso: { enabled: false } })],";
  const text = switchOn(`defineConfig({\n${own}${before}});`, "sso");
  expect(text).toContain(own);
  expect(text).toContain(after);
});
