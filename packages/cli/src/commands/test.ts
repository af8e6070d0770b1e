import { checkApp } from "../checks/check-app.ts";
import { installBrowserIfMissing } from "../lib/browser.ts";
import { buildApp } from "../lib/build-app.ts";
import { checkSource } from "../lib/check-source.ts";
import { run } from "../lib/cli.ts";
import { checkMigrations } from "../lib/migration-check.ts";

const MODELS = ["test/model.test.ts", "test/ownership/ownership.test.ts"];

export async function test(): Promise<void> {
  process.env.TEST_OPT_INS = "true";
  installBrowserIfMissing();
  checkSource();
  await checkApp();
  run("knip");
  checkMigrations();
  buildApp();
  // The fault test then leaves out the procedures that came with the project.
  const env = { ...process.env, VITE_OWN_FAULTS: "true" };
  run("vitest", ["run", ...MODELS.flatMap((it) => ["--exclude", it])], { env });
  run("playwright", ["test"]);
}

export function testDeep(): void {
  process.env.TEST_OPT_INS = "true";
  // Any feature's growth test then takes its larger sizes.
  const env = { ...process.env, VITE_DEEP: "true" };
  run("vitest", ["run", "test/faults.test.ts", "tests/growth.test.ts", ...MODELS], { env });
}
