import { globSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { createProject } from "./project.ts";

vi.mock("../../../messages/words.ts", () => ({ defineWords: (_catalogue, english) => english }));

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };

/** Arabic letters in place of ours, and each word a third longer. So any Latin word is not from a catalogue. */
function toPseudo(text) {
  return text.replace(/\{\w+\}|[a-z]+/gi, (word) =>
    word.startsWith("{")
      ? word
      : word
          .padEnd(Math.ceil(word.length * 1.35), word)
          .replace(/./g, (it) => "ابتثجحخدذرزسشصضطظعغفقكلمنه"[Number.parseInt(it, 36) - 10]),
  );
}

test("with English alone, no other language is in a bundle", () => {
  expect(
    globSync("build/**/*.js").filter((file) => readFileSync(file, "utf8").includes("contraseña")),
  ).toEqual([]);
});

test("every page and email speaks a right-to-left pseudo-language, and Spanish", async () => {
  await project.create(".", "--features", "all");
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
  project.write(
    "cruz.config.ts",
    project
      .read("cruz.config.ts")
      .replace(
        'app: { name: "My App" }',
        'i18n: { locales: ["en", "es", "ar"] }, app: { name: "Мой" }',
      ),
  );
  project.write(
    "e2e/languages.spec.ts",
    readFileSync("scripts/template/tests/languages-walk.ts", "utf8").replaceAll(
      "../../../e2e/",
      "./",
    ),
  );
  expect(await project.cruz("build")).toEqual(succeeds);
  const playwright = [
    "node_modules/@playwright/test/cli.js",
    "test",
    "e2e/languages",
    "--workers=1",
  ];
  const env = { ...project.env, HOME: process.env.HOME };
  const { isOk, output } = await project.run(process.execPath, playwright, { env });
  expect(isOk, output).toBe(true);
}, 300_000);
