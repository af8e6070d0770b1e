import { existsSync, globSync, readFileSync } from "node:fs";
import { listAccessEntries } from "../checks/access-entries.ts";
import { checkApp } from "../checks/check-app.ts";
import { buildApp } from "../lib/build-app.ts";
import { checkFormat } from "../lib/check-source.ts";
import { run, runAtOnce } from "../lib/cli.ts";
import { git } from "../project/git.ts";

const MANY_FILES = 100;

/** By folder, since through the app every test imports every file. */
function testsOf(file: string): string[] {
  if (/^(scripts\/template|packages)\//.test(file)) return [];
  if (file.endsWith(".test.ts")) return [file];
  if (file.startsWith("messages/")) return ["scripts/tests/messages.test.ts"];
  if (file.startsWith("app/")) return ["test/pages.test.ts"];
  if (!file.startsWith("server/")) return [];
  return ["test/access.test.ts", ...globSync(`server/${file.split("/")[1]}/**/*.test.ts`)];
}

async function checkSource(changed: string[]): Promise<void> {
  const code = changed.filter((file) => /\.[jt]sx?$/.test(file) && existsSync(file));
  // Lint's rules look at one file at a time. A type error can be anywhere.
  await runAtOnce(["tsc"], ["oxlint", ...(code.length < MANY_FILES ? code : [])]);
}

export async function check(): Promise<void> {
  process.env.TEST_OPT_INS = "true";
  const changed = [
    git(".", "diff", "--name-only", "--relative", "-z", "HEAD"),
    git(".", "ls-files", "--others", "--exclude-standard", "-z"),
  ].flatMap((list) => list.split("\0").filter(Boolean));
  const always = listAccessEntries() ? [] : ["test/access.test.ts"];
  const tests = [...new Set([...always, ...changed.flatMap(testsOf)])].filter((file) =>
    existsSync(file),
  );
  checkFormat();
  run("react-router", ["typegen"]);
  const checked = checkSource(changed).catch((error: unknown) => error as Error);
  // Before the tests, which would say the same later and less clearly.
  await checkApp().catch(async (error: unknown) => {
    const earlier = await checked;
    if (earlier) console.error(earlier.message);
    throw error;
  });
  if (tests.some((file) => /build\/server|e2e\/server/.test(readFileSync(file, "utf8"))))
    buildApp();
  if (tests.length > 0) run("vitest", ["run", ...tests]);
  const error = await checked;
  if (error) throw error;
  console.log(
    `Checked, with ${tests.length} test files for what is uncommitted. \`npm test\` runs them all.`,
  );
}
