import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import path from "node:path";
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { program, runCommand } from "../../../packages/cli/src/program.ts";
import { createProject } from "./project.ts";

const project = createProject();
mkdirSync(project.root);
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  process.exitCode = 0;
});

const walk = (command, words = []) => [
  { command, words },
  ...command.commands.flatMap((it) => walk(it, [...words, it.name()])),
];
const all = walk(program);

test("every command answers --help, and every npm script names one", async () => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const exit = vi.spyOn(process, "exit").mockImplementation(() => {
    throw new Error("");
  });
  vi.spyOn(console, "error").mockImplementation(() => {});
  for (const { command, words } of all) {
    write.mockClear();
    await runCommand([...words, "--help"]);
    expect(write.mock.calls[0][0]).toContain(`Usage: ${["cruz", ...words].join(" ")} `);
    expect([command.description(), exit.mock.lastCall]).toEqual([expect.stringMatching(/./), [0]]);
  }
  expect(exit).toHaveBeenCalledTimes(all.length);
  const scripts = readFileSync("package.json", "utf8").match(/(?<=run\.js )[a-z ]+(?="| --)/g);
  expect(all.map((it) => it.words.join(" "))).toEqual(expect.arrayContaining(scripts));
});

describe("a flag that npm keeps for itself", () => {
  const VALUES = {
    port: "4000",
    locks: "ban",
    "second-factors": "ban",
    provider: "corp=https://id.example.com",
    encoding: "windows-1250",
    "date-order": "dmy",
  };
  const valueOf = (option) => VALUES[option.name()] ?? "12";

  /** Takes on the environment that the real npm gives a script. */
  function passThroughNpm(...flags) {
    const scripts = { show: 'node -p "JSON.stringify(process.env)"' };
    project.write("package.json", JSON.stringify({ scripts }));
    const options = { cwd: project.root, env: project.env, shell: true, stdio: "pipe" };
    const env = JSON.parse(execFileSync(`npm run --silent show ${flags.join(" ")}`, options));
    for (const name of Object.keys(env))
      if (name.startsWith("npm_config_")) vi.stubEnv(name, env[name]);
  }

  test("still arrives", async () => {
    const leaves = all.filter(({ command }) => command.commands.length === 0);
    // npm drops --location with a warning of its own, and the next test has --map.
    const optionsOf = (command) =>
      command.options.filter((it) => !["location", "map"].includes(it.name()));
    const typed = (it) => (it.required ? `${it.long}=${valueOf(it)}` : it.long);
    passThroughNpm(...new Set(leaves.flatMap(({ command }) => optionsOf(command).map(typed))));
    const parse = vi.spyOn(program, "parseAsync").mockResolvedValue(program);
    for (const { command, words } of leaves) {
      await runCommand(words);
      expect.soft(parse.mock.lastCall[0]).toEqual([...words, ...optionsOf(command).map(typed)]);
    }
  });

  test.each(["--limit", "--map"])("%s stops the command, as its value is lost", async (flag) => {
    passThroughNpm(flag, "5");
    const error = vi.spyOn(console, "error").mockImplementation(() => {});
    await runCommand(["users", "import", "users.csv", "5"]);
    expect(error.mock.lastCall[0]).toContain(`npm kept ${flag}`);
  });
});

describe("when scripts/tools.ts no longer fits the app", () => {
  beforeAll(() => {
    const files =
      "server messages drizzle scripts/tools.ts cruz.config.ts package.json tsconfig.json wrangler.toml";
    for (const file of files.split(" "))
      cpSync(file, path.join(project.root, file), { recursive: true });
    project.lendDependencies();
  });
  function edit(file, old, text) {
    const before = project.read(file);
    expect(before).toMatch(old);
    project.write(file, before.replace(old, text));
    onTestFinished(() => project.write(file, before));
  }
  function move(...files) {
    const [from, to] = files.map((it) => path.join(project.root, it));
    renameSync(from, to);
    onTestFinished(() => renameSync(to, from));
  }
  const names = (words) => ({ isOk: false, output: expect.stringMatching(words) });

  // Node loads what the first command needs, and Vite what the second does.
  test("a moved file is named", async () => {
    move("server/auth/sessions/cache.ts", "server/auth/cache.ts");
    move("server/env.ts", "server/variables.ts");
    expect(await project.cruz("users logout")).toEqual(
      names(/sessions.cache\.ts[^]*its line in scripts\/tools\.ts/),
    );
    expect(await project.cruz("dev")).toEqual(names(/env\.ts[^]*its line in scripts\/tools\.ts/));
  });

  test("a renamed export is named, and tsc finds it too", async () => {
    edit("server/auth/sessions/cache.ts", /evictSessionsJob/g, "evictJob");
    edit("server/env.ts", /export const declared/, "export const variables");
    edit("scripts/tools.ts", "#server/auth/events.ts", "#server/auth/moved.ts");
    expect(await project.cruz("users logout")).toEqual(
      names(/needs evictSessionsJob, and `sessionCache` in scripts\/tools\.ts/),
    );
    expect(await project.cruz("dev")).toEqual(names(/`declared` in scripts\/tools\.ts/));
    const config = { extends: "./tsconfig.json", include: ["scripts/tools.ts"] };
    project.write("tools.json", JSON.stringify(config));
    const tsc = ["node_modules/typescript/bin/tsc", "--project", "tools.json"];
    const { output } = await project.run(process.execPath, tsc);
    expect(output).toMatch(/^scripts\/tools\.ts.*auth\/moved\.ts/m);
    expect(output).toMatch(/^scripts\/tools\.ts.*(\n .*)*'evictSessionsJob' is missing/m);
  });

  test("so is the file itself, if it is damaged or gone", async () => {
    edit("scripts/tools.ts", "export default {", "export default {{");
    expect(await project.cruz("jobs")).toEqual(names(/scripts\/tools\.ts cannot be loaded/));
    move("scripts/tools.ts", "scripts/parts.ts");
    expect(await project.cruz("jobs")).toEqual(names(/tools\.ts cannot be[^]*project's folder/));
  });
});
