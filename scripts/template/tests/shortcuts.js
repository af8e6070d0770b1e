// Preloaded into a command that runs against the stand-in for Cloudflare. It answers every site from
// there, spends no time waiting, and spares the dozens of runs the steps that they have in common.
import childProcess from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, syncBuiltinESMExports } from "node:module";
import path from "node:path";
import timers from "node:timers/promises";

const { STAND_IN_URL, BUILD = "small" } = process.env;
const real = { fetch, now: Date.now, spawnSync: childProcess.spawnSync };

globalThis.fetch = (to, init) =>
  to.host?.match(/workers.dev|example.com/)
    ? real.fetch(STAND_IN_URL + to.pathname, {
        ...init,
        headers: Object.assign({ "X-Site": to.host }, init.headers),
      })
    : real.fetch(to, init);

let skipped = 0;
Date.now = () => real.now() + skipped;
timers.setTimeout = async (ms) => void (skipped += ms);

function write(file, content) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
}

/** What the Cloudflare plugin makes of wrangler.toml, around a Worker of one line. */
function buildSmall() {
  const wrangler = createRequire(path.resolve("package.json"))("wrangler");
  const config = wrangler.unstable_readConfig({ config: "wrangler.toml" }, { hideWarnings: true });
  rmSync("build", { recursive: true, force: true });
  write("build/client/robots.txt", "");
  write("build/server/index.js", "export default { fetch() {}, queue() {}, scheduled() {} };");
  write("build/server/wrangler.json", {
    ...config,
    main: "index.js",
    no_bundle: true,
    assets: { directory: "../client" },
    d1_databases: config.d1_databases.map((it) => ({ ...it, migrations_dir: "../../drizzle" })),
    define: undefined,
    unsafe: undefined,
  });
  write(".wrangler/deploy/config.json", { configPath: "../../build/server/wrangler.json" });
}

childProcess.spawnSync = (command, args, options) => {
  const line = `${path.basename(args[0] ?? "")} ${args.slice(1).join(" ")}`;
  // With BUILD=real the app is built, and with BUILD=kept the last build stays.
  if (line.includes(" build --logLevel") && BUILD !== "real") {
    if (BUILD === "small") buildSmall();
    return { status: 0 };
  }
  if (!/ (export|whoami --json|auth token --json)$/.test(line))
    return real.spawnSync(command, args, options);

  // Once one of these has worked with a login, it would give the same answer again.
  const login = Object.entries(process.env).filter(
    ([name]) => /^CLOUDFLARE_(API|EMAIL|ACCOUNT)/.test(name) && !line.endsWith("export"),
  );
  const key = createHash("sha256")
    .update(JSON.stringify([line, login]))
    .digest("hex");
  const file = `.wrangler/answers/${key}`;
  if (existsSync(file)) return { status: 0, stdout: readFileSync(file, "utf8") };
  const result = real.spawnSync(command, args, options);
  if (result.status === 0) write(file, result.stdout);
  return result;
};
syncBuiltinESMExports();
