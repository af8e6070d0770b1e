// What vite.config.ts imports.
export { bindAppHost } from "./lib/app-host.ts";
export { leaveOutOptIns } from "./lib/leave-out-opt-ins.ts";
