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
export const scenarios = Object.values(files).flatMap((file) =>
  Object.entries(file.scenarios).map(([name, arrange]) => ({
    name,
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
