import { expect } from "vitest";
import { defineConfig } from "#server/platform/config.ts";
import { createRouter } from "#server/router.ts";

/** Every procedure's type, by its path. */
export const procedures = Object.fromEntries(
  Object.entries(createRouter(defineConfig())._def.procedures).map(([path, procedure]) => [
    path,
    procedure._def.type,
  ]),
);

const files = import.meta.glob("../server/*/tests/scenarios.ts", { eager: true });

/** Every feature's scenarios. */
export const scenarios = Object.entries(files).flatMap(([from, file]) =>
  Object.entries(file.scenarios).map(([name, arrange]) => ({
    name,
    folder: from.split("/")[2],
    path: name.split(",")[0],
    arrange,
  })),
);

const accessFiles = import.meta.glob("../server/*/tests/access.ts", { eager: true });

/** What each kind of caller should get from each procedure. */
export const accessRules = Object.assign(
  {},
  ...Object.values(accessFiles).map((file) => file.access),
);

/** A file's `arrange(world)` makes rows of its own, and gives their ids for its inputs to use. */
export const accessArrangers = Object.values(accessFiles).flatMap((file) => file.arrange ?? []);

/** Each of `paths` needs an entry among `names`. A name may go on after a comma, for a second entry. */
export function expectEntries(names: string[], paths: string[], file: string) {
  const named = names.map((name) => name.split(",")[0]);
  expect([
    ...paths
      .filter((it) => !named.includes(it))
      .map((it) => `Add ${it} to its feature's ${file}. See docs/testing.md.`),
    ...named
      .filter((it) => !(it in procedures))
      .map((it) => `Remove ${it} from ${file}, or add its router to a feature.`),
  ]).toEqual([]);
}
