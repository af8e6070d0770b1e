import { spawn, spawnSync, type SpawnSyncOptions } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import "./tool-env.ts";

/** Runs a command's body. A failure prints its message, without a stack, and exits with 1. */
export async function main(body: () => Promise<void> | void): Promise<void> {
  try {
    await body();
  } catch (error) {
    console.error(`\n${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  }
}

/** Where a dependency's command is, so that it can run with no shell to reinterpret its arguments. */
function locate(command: string): string {
  const name =
    { "react-router": "@react-router/dev", tsc: "typescript", playwright: "@playwright/test" }[
      command
    ] ?? command;
  const folder = path.join("node_modules", name);
  const { bin } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")) as {
    bin: string | Record<string, string>;
  };
  return path.resolve(folder, typeof bin === "string" ? bin : (bin[command] ?? ""));
}

export function tryRun(command: string, args: string[], options: SpawnSyncOptions = {}) {
  const result = spawnSync(process.execPath, [locate(command), ...args], {
    ...options,
    encoding: "utf8",
  });
  return {
    ok: result.status === 0,
    stdout: result.stdout ?? "",
    output: `${result.stdout ?? ""}${result.stderr ?? ""}`,
  };
}

/** Runs a dependency's command, showing its output unless `options.stdio` says otherwise. */
export function run(command: string, args: string[] = [], options: SpawnSyncOptions = {}): string {
  const { ok, stdout, output } = tryRun(command, args, { stdio: "inherit", ...options });
  if (!ok) throw new Error(`${output}\`${[command, ...args].join(" ")}\` failed.`);
  return stdout;
}

/** Like `run`, for commands that run side by side, and beside this script. */
export async function runAtOnce(
  ...commands: [command: string, ...args: string[]][]
): Promise<void> {
  const exits = commands.map(([command, ...args]) =>
    once(spawn(process.execPath, [locate(command), ...args], { stdio: "inherit" }), "exit"),
  );
  const failed = (await Promise.all(exits)).findIndex(([code]) => code !== 0);
  if (failed >= 0) throw new Error(`\`${commands[failed]?.[0]}\` failed.`);
}
