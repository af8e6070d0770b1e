// Runs on the machine's own Node with nothing installed, so it is plain JavaScript with no imports
// of ours. It installs the dependencies, among them the newer Node that every other script uses.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.installed";

function fingerprint() {
  return createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
}

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== fingerprint()) {
  console.log("Installing dependencies…");
  // `npm ci` would delete node_modules, and with it the Node that may be running this.
  const command = existsSync("node_modules") ? "npm install" : "npm ci";
  const { status } = spawnSync(`${command} --include=dev --loglevel=error --no-audit --no-fund`, {
    shell: true,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(STAMP, fingerprint());
}
