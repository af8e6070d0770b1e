import { execSync } from "node:child_process";
import { parseArgs } from "node:util";
import { compare } from "../bench/compare.ts";
import { runMixedLoad } from "../bench/mixed-load.ts";
import { buildApp } from "./lib/build-app.ts";
import { main } from "./lib/cli.ts";

await main(async () => {
  const { values: flags } = parseArgs({
    options: {
      json: { type: "boolean" },
      load: { type: "boolean" },
      quick: { type: "boolean", default: false },
    },
  });
  buildApp();
  if (flags.load) return runMixedLoad();

  execSync("npm ci --loglevel=error --no-audit --no-fund", {
    cwd: "bench",
    stdio: ["ignore", 2, 2],
  });
  const ratios = await compare(flags.quick);
  // npm keeps a `--json` that comes before `--` for itself.
  if (flags.json ?? process.env.npm_config_json) console.log(JSON.stringify(ratios));
});
