// npm runs this when it packs the template, also from a git URL. It runs it at an install too, which needs nothing.
import { execFileSync } from "node:child_process";

if (/^(pack|publish|exec)$/.test(process.env.npm_command ?? ""))
  execFileSync(process.execPath, ["scripts/run.js", "template/pack"], { stdio: ["ignore", 2, 2] });
