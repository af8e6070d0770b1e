import { defineConfig } from "#server/platform/config.ts";
import { createRouter } from "#server/router.ts";

/**
 * Of every procedure. `npm run check` reads it too.
 * @public
 */
export const paths = Object.keys(createRouter(defineConfig())._def.procedures);

/** For a test that does more where an optional feature has not been removed. */
export const hasRouter = (name: string) => paths.some((path) => path.startsWith(`${name}.`));
