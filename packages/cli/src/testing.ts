// What a project's test configs and browser tests import.
import "./lib/tool-env.ts";

export { builtWorker } from "./lib/built-worker.ts";
export { migrate } from "./lib/migrate.ts";
export { readBindings, readTestVars } from "./lib/test-worker.ts";
