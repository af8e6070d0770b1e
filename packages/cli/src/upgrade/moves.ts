// What has moved or been renamed in the template, oldest first. An upgrade makes the same changes in the
// owner's code. An entry applies only where the project's version has the old form, and the new one lacks it.

export interface Move {
  from: string;
  /** A file, or an entry of the package `cruz`. Leave it out if only a name changed. */
  to?: string;
  /** For some exports and not the whole file: the new name of each, by its old one. */
  names?: Record<string, string>;
}

export const MOVES: Move[] = [
  // 0.4.0
  {
    from: "server/auth/recovery.ts",
    to: "server/auth/inventory.ts",
    names: { Keepable: "Keepable" },
  },
  { from: "scripts/lib/task-worker.ts", to: "scripts/task-worker.ts" },
  { from: "scripts/lib/package-manager.js", to: "scripts/package-manager.js" },
  { from: "scripts/lib/run-task.ts", to: "cruz" },
  { from: "scripts/lib/browser.ts", to: "cruz/browser" },
  { from: "scripts/lib/stub-runtime.ts", to: "cruz/stub-runtime" },
  { from: "scripts/lib/built-worker.ts", to: "cruz/testing" },
  { from: "scripts/lib/migrate.ts", to: "cruz/testing" },
  { from: "scripts/lib/test-worker.ts", to: "cruz/testing" },
];

/** Settings of cruz.config.ts that no longer exist, each with a sentence for an owner who had set it. */
export const REMOVED_SETTINGS: Record<string, string> = {
  // 0.4.0
  "throttle.emailCodeOverall": "Emailed codes are now too long to need it.",
};
