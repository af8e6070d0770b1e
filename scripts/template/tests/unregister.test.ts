import { expect, test } from "vitest";
import { listFeatures } from "../../../packages/cli/src/project/features.ts";
import { findSetting, switchOn } from "../../../packages/cli/src/project/source.ts";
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
  ["server/platform/config.ts", "schema = z.strictObject({\n", "  github: feature,\n"],
  ["server/platform/config.ts", "      noticesPerHour:", " positive,\n      organizations:"],
  ["test/start-services.ts", "services = {\n", "    github: await startMyGithub(),\n"],
])("in %s, removing features keeps an owner's line (%#)", (file, anchor, line) => {
  const add = (text) => text.replace(anchor, () => anchor + line);
  expect(read(file)).toContain(anchor);
  expect(withoutFeatures(add(read(file)), file)).toBe(add(withoutFeatures(read(file), file)));
});

test("an owner's field beside a feature's stays, and so does an import that it uses", () => {
  const file = "server/session-data.ts";
  const own = 'import { memberships } from "./orgs/schema.ts";\n';
  const text = own + read(file).replace("top: { ", "top: { seats: count(memberships), ");
  const rest = withoutFeatures(text, file);
  expect(rest).toContain(own);
  expect(rest).toContain("top: { seats: count(memberships), ");
  expect(rest).not.toContain("sessionOrganizations");
});

test("a feature's settings go from cruz.config.ts, and each that a feature names exists", () => {
  const text =
    "defineConfig({\n  admin: {},\n  quotas: {\n    apiKeys: 1,\n    mine: 2,\n  },\n});";
  expect(withoutFeatures(text, "cruz.config.ts")).toBe(
    "defineConfig({\n  quotas: {\n    mine: 2,\n  },\n});",
  );
  const named = features.flatMap((it) => [it.name, ...it.entries.filter((e) => e.includes("."))]);
  const schema = read("server/platform/config.ts");
  expect(named.filter((it) => !findSetting(schema, it))).toEqual([]);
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
