import { spawn, spawnSync, type SpawnSyncOptions } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import "./tool-env.ts";
import { createInterface } from "node:readline/promises";
import { parseArgs, type ParseArgsConfig } from "node:util";

/** Runs a script's body. A failure prints its message, without a stack, and exits with 1. */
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

/** Like `parseArgs`, and it takes back the flags that npm keeps for itself when they come before `--`. */
export function readFlags<const T extends ParseArgsConfig>(
  config: T,
): ReturnType<typeof parseArgs<T>> {
  const kept = Object.entries(config.options ?? {}).flatMap(([name, { type }]) => {
    const value = process.env[`npm_config_${name.replaceAll("-", "_")}`];
    // npm has a --location of its own.
    if (!value || value === "false" || name === "location") return [];
    if (type === "boolean") return `--${name}`;
    if (value !== "true") return `--${name}=${value}`;
    throw new Error(`npm kept --${name} for itself. Write \`--\` before the flags.`);
  });
  return parseArgs<T>({ ...config, args: [...kept, ...process.argv.slice(2)] });
}

/** npm keeps a `--dry-run` that comes before `--` for itself. It must not start the real thing. */
export function isDryRun(flags: { "dry-run"?: boolean }): boolean {
  return flags["dry-run"] ?? process.env.npm_config_dry_run === "true";
}

/** Whether the user answers yes. With no terminal, that is `otherwise`. */
export async function askYesOrNo(question: string, otherwise = false): Promise<boolean> {
  if (!process.stdin.isTTY) return otherwise;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question(`${question} (y/N) `).catch(() => "");
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
