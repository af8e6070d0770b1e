// Only a version's own upgrader knows what moved in it. So this one fetches that, and lets it do the work.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";
import { BUNDLE, packageOf } from "../project/tree.ts";
import type { Template } from "./templates.ts";

const MARK = "CRUZ_HANDED_OVER";
const QUIET = "--no-audit --no-fund --prefer-offline --loglevel=error";

function npm(command: string, cwd: string): string {
  // Or `npm run upgrade --dry-run` would make this a dry run too.
  const env = { ...process.env, NODE_ENV: "development", npm_config_dry_run: "" };
  const { status, stdout } = spawnSync(`npm ${command}`, {
    cwd,
    env,
    shell: true,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0)
    throw new Error("npm could not install the new version's upgrader. The reason is above.");
  return stdout.trim();
}

/** A tarball has its commands built. A repository has their source, which needs a few libraries and a new Node. */
function findCommand({ folder = "", tree }: Template): [node: string, script: string] {
  const built = path.join(folder, BUNDLE, "main.js");
  if (existsSync(built)) return [process.execPath, built];
  console.error("Installing the new version's upgrader…");
  npm(`ci --workspace packages/cli --include=dev --ignore-scripts ${QUIET}`, folder);
  const wanted = `node@${packageOf(tree).devDependencies?.node}`;
  const node = process.features.typescript
    ? process.execPath
    : npm(`exec --yes ${QUIET} -- ${wanted} -p process.execPath`, folder);
  return [node, path.join(folder, "packages/cli/src/main.ts")];
}

/** A tarball whose commands were built from other source would otherwise hand over to itself for ever. */
export const wasHandedOver = (): boolean => !!process.env[MARK];

/** Runs `npm run upgrade` again with these flags, as the version `next` has it. */
export async function handOver(next: Template, flags: string[]): Promise<void> {
  const [node, script] = findCommand(next);
  const child = spawn(node, [script, "upgrade", ...flags], {
    stdio: "inherit",
    env: { ...process.env, [MARK]: "true" },
  });
  // It must undo its work before this process deletes its code.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.removeAllListeners(signal).on(signal, () => child.kill(signal));
  process.exitCode = ((await once(child, "exit")) as [number | null])[0] ?? 1;
}
