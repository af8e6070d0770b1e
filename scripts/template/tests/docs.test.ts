import { globSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { RECOVERY_RULES } from "#server/auth/recovery/rules.ts";
import { varsFor } from "#test/inherited.ts";

const readAll = (pattern) =>
  globSync(pattern, { exclude: ["**/tests"] })
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");
const docs = readAll("docs/**/*.md");

test("every test that the security page names exists", () => {
  const named = [...readAll("docs/security.md").matchAll(/`([\w-]+\.(?:test|spec))`/g)].map(
    (match) => `${match[1]}.ts`,
  );
  const files = globSync("{server,test,e2e,scripts}/**/*.ts").map((file) => path.basename(file));
  expect(named.filter((name) => !files.includes(name))).toEqual([]);
});

test("the table of what each recovery ends is the code's", () => {
  const WORDS = {
    all: "all",
    notKept: "not kept",
    later: "later",
    laterAndNotKept: "later, not kept",
    sameEmail: "same email",
    earlier: "earlier",
    callers: "caller's",
  };
  const rows =
    "tokens setups adminInvitations invitations apiKeys loginMethods twoFactorLogins secondFactors undoLinks language".split(
      " ",
    );
  const table = /^\| Tokens [^]*?\n\n/m.exec(readAll("docs/ownership.md"))[0].trim().split("\n");
  expect(
    table.map((line) =>
      line
        .split("|")
        .slice(2, -1)
        .map((cell) => cell.trim()),
    ),
  ).toEqual(
    rows.map((row) => Object.values(RECOVERY_RULES).map((rules) => WORDS[rules[row]] ?? "")),
  );
});

test("test/inherited.ts lists every test file that runs the app", () => {
  const files = globSync(["{server,test}/**/*.test.ts", "e2e/*.spec.ts"]);
  expect(files.filter((file) => !varsFor(path.resolve(file)).SKIP_APP_RULES)).toEqual([]);
});

test("every code sample names its file, so that a test applies it", () => {
  expect(docs.match(/```(tsx?|diff)\n.*/g)).toBeNull();
});
