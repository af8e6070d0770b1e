import { execSync } from "node:child_process";
import { parseArgs } from "node:util";
import { buildApp } from "../packages/cli/src/lib/build-app.ts";
import { main } from "../packages/cli/src/lib/cli.ts";
import { compare } from "./compare.ts";
import { compareLatency } from "./latency-report.ts";
import { runMixedLoad } from "./mixed-load.ts";

await main(async () => {
  const { values: flags } = parseArgs({
    options: {
      json: { type: "boolean" },
      load: { type: "boolean" },
      quick: { type: "boolean", default: false },
      latency: { type: "boolean" },
      delay: { type: "string", default: "100" },
    },
  });
  if (!/^\d+$/.test(flags.delay)) throw new Error("--delay takes a whole number of milliseconds.");
  buildApp();
  if (flags.load) return runMixedLoad();

  execSync("npm ci --loglevel=error --no-audit --no-fund", {
    cwd: "bench",
    stdio: ["ignore", 2, 2],
  });
  const figures = await (flags.latency
    ? compareLatency(Number(flags.delay))
    : compare(flags.quick));
  // npm keeps a `--json` that comes before `--` for itself.
  if (flags.json ?? process.env.npm_config_json) console.log(JSON.stringify(figures));
});
