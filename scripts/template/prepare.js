// npm runs this when it packs the template, also from a git URL. It runs it at an install too, which needs nothing.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

// `prepack` has run this already, before it took the dependencies out.
const isDone = !JSON.parse(readFileSync("package.json", "utf8").trim()).dependencies;
if (!isDone && /^(pack|publish|exec)$/.test(process.env.npm_command ?? ""))
  execFileSync(process.execPath, ["scripts/run.js", "template/pack"], { stdio: ["ignore", 2, 2] });
