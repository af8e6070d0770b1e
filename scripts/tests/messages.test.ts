import { globSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";

// The messages themselves, and not the functions that are made of them.
vi.mock("../../messages/words.ts", () => ({ defineWords: (_catalogue, english) => english }));

const load = (file) => import(path.resolve(file));
const textsOf = (message) => (typeof message === "string" ? [message] : Object.values(message));
// One plural form may spell its number out.
const placeholdersOf = (message) =>
  new Set(
    textsOf(message)
      .join()
      .match(/\{\w+\}/g),
  );

test("a translation has only English's keys, with the same placeholders", async () => {
  const wrong = [];
  for (const file of globSync("messages/*/*.ts").filter((it) => path.basename(it) !== "en.ts")) {
    const { m: english } = await load(path.join(path.dirname(file), "en.ts"));
    for (const [key, message] of Object.entries((await load(file)).default)) {
      const differ =
        english[key] &&
        placeholdersOf(message).symmetricDifference(placeholdersOf(english[key])).size > 0;
      if (!english[key] || differ) wrong.push(`${file}: ${key}`);
    }
  }
  expect(wrong).toEqual([]);
});
