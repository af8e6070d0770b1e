import { expect, test } from "vitest";
import { expectTypes, succeeds } from "./checks.ts";
import { createProject } from "./project.ts";

const project = createProject();
const FEATURES = [
  "oauth",
  "passkeys",
  "twoFactor",
  "magicLinks",
  "organizations",
  "admin",
  "apiKeys",
  "emailCodes",
  "turnstile",
  "oldPasswords",
];

test("with every feature off, the app builds, the journey passes and the browser gets none of them", async () => {
  await project.create();
  const switches = FEATURES.map((name) => `${name}: { enabled: false },`).join("");
  project.write(
    "cruz.config.ts",
    project.read("cruz.config.ts").replace("app: {", `${switches} app: {`),
  );
  await expectTypes(project);
  expect(await project.cruz("build")).toEqual(succeeds);

  const traces =
    "passkey|PublicKeyCredential|auth/oauth|magic-link|two-factor|recovery code|orgs/switch|Failed jobs|api-keys|email-code|impersonat|turnstile/v0";
  expect((await project.run("grep", ["-rilE", traces, "build/client"])).output).toBe("");
  expect(await project.playwright("e2e/journey.spec.ts", "--project", "js")).toEqual(succeeds);
});
