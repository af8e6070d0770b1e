// What a project's own scripts may import.
export type { Tools } from "./lib/app-parts.ts";
export { runTask } from "./lib/run-task.ts";
