// Walks through an app whose config is not the default. They share one project and one build.
import { globSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { createProject } from "./project.ts";
import { succeed } from "./succeed.ts";

vi.mock("../../../messages/words.ts", () => ({ defineWords: (_catalogue, english) => english }));

const project = createProject();

/** Arabic letters in place of ours, and each word a third longer. So any Latin word is not from a catalogue. */
function toPseudo(text) {
  // A message with plural forms.
  if (typeof text !== "string") return { other: toPseudo(text.other) };
  return text.replace(/\{\w+\}|[a-z]+/gi, (word) =>
    word.startsWith("{")
      ? word
      : word
          .padEnd(Math.ceil(word.length * 1.35), word)
          .replace(/./g, (it) => "ابتثجحخدذرزسشصضطظعغفقكلمنه"[Number.parseInt(it, 36) - 10]),
  );
}

const CONFIG = `i18n: { locales: ["en", "es", "ar"] },
  twoFactor: { required: process.env.WHO_NEEDS_TWO_FACTOR ?? "nobody" },`;

beforeAll(async () => {
  await succeed(project.create(".", "--features", "all", "--languages", "es"));
  for (const file of globSync("messages/*/en.ts")) {
    const pseudo = Object.entries((await import(path.resolve(file))).m).map(([key, text]) => [
      key,
      toPseudo(text),
    ]);
    project.write(
      file.replace("en.ts", "ar.ts"),
      `export default ${JSON.stringify(Object.fromEntries(pseudo))};`,
    );
  }
  const config = project.read("cruz.config.ts");
  expect(config).toContain('i18n: { locales: ["en", "es"] },');
  project.write("cruz.config.ts", config.replace(/i18n: .*/, CONFIG).replace("My App", "Мой"));
  await succeed(project.cruz("build"));
});

async function walk(name, ...flags) {
  const source = readFileSync(`scripts/template/tests/${name}-walk.ts`, "utf8");
  project.write(`e2e/${name}.spec.ts`, source.replaceAll("../../../e2e/", "./"));
  await succeed(project.playwright(`e2e/${name}`, "--workers=1", ...flags));
}

test("every page and email speaks a right-to-left pseudo-language, and Spanish", async () => {
  await walk("languages");
});

test("with two-factor required of everyone, each required step has an exit and leads on", async () => {
  await walk("required-steps", "--project", "js");
});
